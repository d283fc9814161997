package share

import (
	"time"

	"github.com/simcloudis/simcloud/sim"
)

// Mesh shares links among flows.
//
// Every flow is owned by its bottleneck. All the flows that a link owns go at
// one rate, its level, and wait in one heap by virtual finish time. Where they
// cross another link they are its guests. A change marks the links it touches,
// and at the end of the instant each marked link finds its level anew (see
// relax), which may mark others, until the rates are max-min fair.
type Mesh struct {
	// Incidental makes the timers of links that are readied afterwards so.
	Incidental bool

	engine  *sim.Engine
	marked  heap[Link] // lowest level first, the order in which rates become final
	pending bool       // a settling is deferred or under way
	serial  uint64
	unused  []*guest
	scratch []*guest
}

// NewMesh returns a mesh without links.
func NewMesh(engine *sim.Engine) *Mesh { return &Mesh{engine: engine} }

// Flow is an amount on its way over some links. The zero value is ready, and a
// flow that has ended can be started again. It must not be copied while active.
type Flow struct {
	hops  []hop
	owner *Link
	done  sim.Handler
	order uint64
	index int32 // in owner.owned
}

// hop is a flow's use of one link.
type hop struct {
	flow       *Flow
	link       *Link
	guest      *guest // nil at the owner, and while the flow is alone
	prev, next *hop   // among the guest's hops
}

// Start sends amount over path, a list of one or more distinct links, and fires
// done when all of it is through.
func (m *Mesh) Start(f *Flow, path []*Link, amount float64, done sim.Handler) {
	m.serial++
	f.order, f.done = m.serial, done
	if cap(f.hops) < len(path) {
		f.hops = make([]hop, len(path))
	}
	f.hops = f.hops[:len(path)]
	alone := true
	owner, rate := path[0], path[0].offer()
	for i, l := range path {
		f.hops[i] = hop{flow: f, link: l}
		if l.flows > 0 {
			alone = false
			l.admitCompany()
		}
		if offer := l.offer(); offer < rate {
			owner, rate = l, offer
		}
	}
	if len(owner.owned) == 0 {
		owner.level = rate
	}
	owner.own(f, amount)
	for _, l := range path {
		l.flows++
		if alone {
			l.alone = f
		}
	}
	if alone { // the common case on a quiet network needs no solving
		owner.arm()
		return
	}
	f.enter()
}

// Active reports whether the flow has started and not ended.
func (f *Flow) Active() bool { return f.owner != nil }

// Rate returns the amount that an active flow moves in a second.
func (f *Flow) Rate() float64 { return f.owner.level }

// Remaining returns what an active flow has still to move.
func (f *Flow) Remaining() float64 {
	l := f.owner
	return max(0, l.owned[f.index].key-l.virtualNow())
}

// Stop ends an active flow without firing its handler.
func (f *Flow) Stop() {
	owner := f.owner
	if owner.alone == nil {
		f.leave()
	}
	owner.owned.remove(f.index)
	f.owner, f.done = nil, nil
	if len(owner.owned) == 0 {
		owner.timer.Stop()
	}
	for i := range f.hops {
		l := f.hops[i].link
		l.flows--
		switch {
		case l.alone != nil:
			l.alone = nil
		case l.flows == 0:
			l.saturated, l.spare = false, l.capacity
		case l.saturated || l == owner:
			l.mark()
		}
	}
}

// enter makes the flow a guest on all its links but the owner.
func (f *Flow) enter() {
	f.owner.mark()
	for i := range f.hops {
		if h := &f.hops[i]; h.link != f.owner {
			h.link.receive(h, f.owner)
		}
	}
}

func (f *Flow) leave() {
	for i := range f.hops {
		if h := &f.hops[i]; h.guest != nil {
			h.link.dismiss(h)
		}
	}
}

// settler is the mesh as the engine calls it at the end of an instant.
type settler Mesh

func (s *settler) Fire() {
	for len(s.marked) > 0 {
		l := s.marked[0].item
		s.marked.remove(0)
		l.relax()
	}
	s.pending = false
}

func seconds(d time.Duration) float64 { return float64(d) / 1e9 }
