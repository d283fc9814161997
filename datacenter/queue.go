package datacenter

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/simcloudis/simcloud/internal/wiring"
	"github.com/simcloudis/simcloud/vm"
)

// queue is the requests that wait for room. It is a heap if the smallest go first,
// and otherwise a list.
type queue struct {
	requests      []request
	smallestFirst bool
	serial        uint64
}

func (q *queue) Len() int      { return len(q.requests) }
func (q *queue) Swap(i, j int) { q.requests[i], q.requests[j] = q.requests[j], q.requests[i] }

func (q *queue) Less(i, j int) bool {
	a, b := &q.requests[i], &q.requests[j]
	return cmp.Or(cmp.Compare(a.size.VCPUs, b.size.VCPUs), cmp.Compare(a.size.RAM, b.size.RAM), cmp.Compare(a.serial, b.serial)) < 0
}

func (q *queue) Push(x any) {
	r, _ := x.(request)
	q.serial++
	if r.serial = q.serial; q.smallestFirst {
		for _, v := range r.vms {
			r.size.VCPUs += v.Size().VCPUs
			r.size.RAM += v.Size().RAM
		}
	}
	q.requests = append(q.requests, r)
}

func (q *queue) Pop() any {
	last := len(q.requests) - 1
	r := q.requests[last]
	q.requests[last] = request{}
	q.requests = q.requests[:last]
	return r
}

// dropHead removes the request that is served next.
func (q *queue) dropHead() {
	if q.smallestFirst {
		heap.Pop(q)
		return
	}
	q.requests[0] = request{}
	q.requests = q.requests[1:]
}

// Queued returns how many VMs wait for room.
func (d *Datacenter) Queued() int { return len(d.queued) }

func (d *Datacenter) enqueue(r request) {
	heap.Push(&d.queue, r)
	for _, v := range r.vms {
		d.queued[v] = struct{}{}
		v.Control(wiring.Key{}).Enqueue(d.Address())
	}
	if d.entity.Touch(); d.queue.smallestFirst {
		d.wakeQueue()
	}
}

// vmEnded takes a VM out of the count. It leaves its request when that comes up.
func (d *Datacenter) vmEnded(v *vm.VM) {
	if _, queued := d.queued[v]; queued {
		delete(d.queued, v)
		d.entity.Touch()
		d.wakeQueue()
	}
}

func (d *Datacenter) wakeQueue() {
	if d.queue.Len() > 0 && !d.retry.Pending() {
		d.retry.Set(0)
	}
}

func (d *Datacenter) serveQueue() {
	for d.queue.Len() > 0 {
		head := &d.queue.requests[0]
		if hasEnded := func(v *vm.VM) bool { return v.State().Ended() }; slices.ContainsFunc(head.vms, hasEnded) {
			head.vms = slices.DeleteFunc(slices.Clone(head.vms), hasEnded)
		}
		if !d.place(*head) {
			return
		}
		for _, v := range head.vms {
			delete(d.queued, v)
		}
		d.entity.Touch()
		if d.queue.dropHead(); d.queue.Len() == 0 {
			d.announceRoom(nil)
		}
	}
}

// wake finds a hibernated VM a host, where it is resumed. It queues if it must.
func (d *Datacenter) wake(v *vm.VM) {
	if _, queued := d.queued[v]; queued || d.mustHave(v) != nil || v.State() != vm.Hibernated || v.Control(wiring.Key{}).Seat() != nil {
		return
	}
	r := request{vms: []*vm.VM{v}}
	spec := v.Spec()
	r.priority = hasPriority(&spec) || d.reserved > 0 && d.neverFits(r) != nil // or it would block the queue for ever
	if d.mustWait(r, true) || !d.place(r) {
		d.enqueue(r)
	}
}
