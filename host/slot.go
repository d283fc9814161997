package host

import (
	"slices"

	"github.com/simcloudis/simcloud/internal/share"
	"github.com/simcloudis/simcloud/internal/wiring"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// slot is the room that a host holds for one VM. It is the VM's seat.
type slot struct {
	core    *hypervisor
	vm      *vm.VM
	need    Room
	index   int      // in core.slots
	move    *move    // while the VM migrates from or to here
	orders  []*order // that came before the VM ran here
	abandon func()   // stops the copying or booting that is under way

	kept   bool // for a reservation that has not been confirmed
	known  bool // a packet has told the host of it
	seated bool
	freed  bool
}

// reserve holds room for a VM, or says why there is none.
func (h *Host) reserve(v *vm.VM) (*slot, error) {
	need := h.Need(v.Size())
	if free := h.Free(); !free.Holds(need) {
		return nil, h.Lack(free, v.Size())
	}
	c := h.hypervisor()
	s := &slot{core: c, vm: v, need: need, index: len(c.slots)}
	c.slots = append(c.slots, s)
	c.hold(need)
	return s, nil
}

func (s *slot) free() {
	if !s.freed {
		s.unreserve()
		s.core.slotFreed()
		s.obeyOrders()
	}
}

// unreserve takes the slot off the books.
func (s *slot) unreserve() {
	c, h := s.core, s.core.host
	s.freed = true
	last := c.slots[len(c.slots)-1]
	c.slots[s.index], last.index = last, s.index
	c.slots[len(c.slots)-1] = nil
	c.slots = c.slots[:len(c.slots)-1]
	c.hold(Room{}.Minus(s.need))
	if s.abandon != nil {
		s.abandon()
	}
	if s.known {
		c.known--
		c.waiting = slices.DeleteFunc(c.waiting, func(other *slot) bool { return other == s })
	}
	s.vacate()
	h.roomGained()
}

func (s *slot) vacate() {
	if s.seated {
		s.seated = false
		s.core.addSeated(-1)
	}
}

// isSeat reports whether the VM counts this slot as its place.
func (s *slot) isSeat() bool { return s.vm.Control(wiring.Key{}).Seat() == s }

func (s *slot) isIncoming() bool { return s.move != nil && s.move.to == s }

// obeyOrders takes up the orders that had to wait, now that the VM runs here or
// never will.
func (s *slot) obeyOrders() {
	orders := s.orders
	s.orders = nil
	for _, o := range orders {
		s.core.host.obey(o)
	}
}

func (s *slot) Node() *netlayer.Node    { return &s.core.host.node }
func (s *slot) CPU() *share.Pool        { return &s.core.cpu }
func (s *slot) CoreSpeed() unit.MIPS    { return s.core.host.model.MIPS }
func (s *slot) Shortage() vm.Cause      { return s.core.shortage() }
func (s *slot) Governed() bool          { return s.core.governor != nil }
func (s *slot) Clock() unit.Share       { return s.core.host.Level().Clock }
func (s *slot) DemandChanged()          { s.core.governor.ask() }
func (s *slot) IdleEnergy() unit.Joules { return s.core.idleMeter() }

func (s *slot) Weight() float64 {
	spec := s.core.host.Spec()
	if weight := spec.Scheduler.Weight(spec, s.vm); weight > 0 && isAmount(weight) {
		return weight
	}
	return float64(s.vm.Size().CPU(spec.MIPS))
}

func (s *slot) Occupy() {
	s.seated = true
	s.core.addSeated(1)
}

func (s *slot) Ended() {
	if s.move != nil {
		s.move.vmEnded(s)
	}
	s.free()
}
