package market

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// Ledger bills the owners of the VMs that start after it was made, by their [Terms]
// and the [Prices] in a registry. It only observes.
//
//   - A VM's own price and its vCPUs are billed while it executes: not while it is
//     suspended, hibernated or in a migration's downtime. RAM and storage are billed
//     from its start to its end.
//   - Its time is rounded up once, however often it has stopped or moved. That of
//     a VM that is lost is rounded down, and a restarted one is a new VM.
//   - A migration costs nothing. The prices of another datacenter apply from its end.
//   - A resized VM keeps its own price. The datacenter's follow its size at once.
type Ledger struct {
	cloud    *internet.Cloud
	registry *Registry
	accounts map[*vm.VM]*account
	closed   []*vm.VM         // at one instant; their accounts are still there
	bills    map[string]*Bill // of the VMs that have ended
}

// Bill is what one owner owes.
type Bill struct {
	Owner string
	// VMs counts those that have started, and Hours is the billed time of those with a price.
	VMs   int64
	Hours float64
	Charges
}

// account is one VM's. A period lasts while its size, speed and datacenter do.
type account struct {
	vm      *vm.VM
	terms   Terms
	earlier Charges // for the periods before this one
	tasks   int64
	sent    unit.Bytes // in transfers, which the VM does not count itself

	period
	prices Prices
	since  usage
}

type period struct {
	datacenter address.Address
	size       vm.Size
	cpu        unit.MIPS
}

// usage is a VM's meters.
type usage struct {
	at, uptime time.Duration
	work       unit.MI
	in, out    unit.Bytes
	tasks      int64
}

// NewLedger starts to keep accounts in a registry's cloud.
func NewLedger(registry *Registry) (*Ledger, error) {
	if registry == nil || registry.cloud == nil {
		return nil, errors.New("a ledger needs a registry")
	}
	c := registry.cloud
	l := &Ledger{cloud: c, registry: registry, accounts: map[*vm.VM]*account{}, bills: map[string]*Bill{}}
	c.OnVMStart(l.open)
	c.OnVMResize(func(v *vm.VM, _ vm.Size) { l.review(v) })
	c.OnMigrationEnd(func(r migration.Record) { l.review(c.VM(r.VM)) })
	c.OnAppEnd(func(p *vm.Process) {
		if a := l.accounts[p.VM()]; a != nil && p.IsTask() && p.State() == vm.AppCompleted {
			a.tasks++
		}
	})
	c.OnTransferEnd(func(t internet.TransferRecord) {
		if a := l.accounts[l.vmOf(t.From)]; a != nil && t.Dropped == nil {
			a.sent += t.Size
		}
	})
	c.OnVMEnd(l.close)
	return l, nil
}

// vmOf returns the VM that a peer is or is in, or nil.
func (l *Ledger) vmOf(peer app.Peer) *vm.VM {
	at := peer.Address
	if peer.Name != "" {
		at, _ = l.cloud.Resolve(peer.Name)
	}
	if h := l.cloud.Host(address.Address{A: at.A, B: at.B}); h != nil && at.C > 0 {
		for v := range h.VMs() {
			if v.Address() == at.VM() {
				return v
			}
		}
	}
	return nil
}

func (l *Ledger) open(v *vm.VM) {
	a, spec := &account{vm: v}, v.Spec()
	if billable, ok := spec.Data.(Billable); ok {
		a.terms = billable.BillingTerms()
	}
	a.terms.Owner = cmp.Or(a.terms.Owner, spec.Group, spec.Name)
	l.accounts[v] = a
	l.begin(a)
}

func periodOf(v *vm.VM) period {
	size := v.Size()
	size.Disk = v.Spec().Disk // also that in the SAN
	return period{v.Datacenter(), size, v.CPU()}
}

func (l *Ledger) begin(a *account) {
	if here := a.vm.Datacenter(); here != a.datacenter {
		a.prices = l.registry.Listing(l.cloud.Datacenter(here)).Prices
	}
	a.period, a.since = periodOf(a.vm), l.read(a)
}

// review begins a new period if the VM has changed.
func (l *Ledger) review(v *vm.VM) {
	if a := l.accounts[v]; a != nil && !v.State().Ended() && a.period != periodOf(v) {
		a.earlier = a.earlier.Plus(a.charge(l.read(a)))
		l.begin(a)
	}
}

func (l *Ledger) read(a *account) usage {
	at, ended := a.vm.Ended()
	if !ended {
		at = l.cloud.Engine().Now()
	}
	in, out := a.vm.Transferred()
	return usage{at, a.vm.Uptime(), a.vm.Work(), in, out + a.sent, a.tasks}
}

// charge returns the datacenter's charges for the present period.
func (a *account) charge(now usage) Charges {
	p, from := &a.prices, &a.since
	// Work is a float. Whole microseconds of it leave its noise out of the bill.
	busy := math.Round(float64(now.work-from.work) / float64(a.cpu) * float64(a.size.VCPUs) * 1e6)
	return Charges{
		VCPU:    p.VCPU.Times(int64(a.size.VCPUs)).For(now.uptime - from.uptime),
		RAM:     perGB(p.RAM, a.size.RAM).For(now.at - from.at),
		Storage: perGB(p.Storage, a.size.Disk).For(now.at - from.at),
		In:      perGB(p.In, now.in-from.in),
		Out:     perGB(p.Out, now.out-from.out),
		Task:    p.Task.Times(now.tasks - from.tasks),
		CPUTime: p.CPUTime.ratio(int64(min(busy, 1<<62)), time.Hour.Microseconds()),
	}
}

// bill returns what a VM owes if it ends now.
func (l *Ledger) bill(a *account) Bill {
	now := l.read(a)
	billed := a.terms.Billed(now.uptime)
	if a.vm.State() == vm.Lost {
		billed = now.uptime - now.uptime%a.terms.unit()
	}
	charges := a.earlier.Plus(a.charge(now))
	if charges.Time = a.terms.Price.For(billed); a.terms.Price.IsZero() {
		billed = 0
	}
	return Bill{a.terms.Owner, 1, billed.Hours(), charges}
}

func (l *Ledger) close(v *vm.VM) {
	a := l.accounts[v]
	if a == nil {
		return
	}
	if len(l.closed) > 0 {
		if at, _ := l.closed[0].Ended(); at < l.cloud.Engine().Now() {
			for _, old := range l.closed {
				delete(l.accounts, old)
			}
			l.closed = slices.Delete(l.closed, 0, len(l.closed))
		}
	}
	l.closed = append(l.closed, v)
	enter(l.bills, l.bill(a))
}

func enter(bills map[string]*Bill, b Bill) {
	if sum := bills[b.Owner]; sum != nil {
		sum.VMs, sum.Hours, sum.Charges = sum.VMs+b.VMs, sum.Hours+b.Hours, sum.Plus(b.Charges)
	} else {
		bills[b.Owner] = new(b)
	}
}

// Cost returns what a VM owes if it ends now. For one that has ended it must be
// asked at that instant, as from Cloud.OnVMEnd; the ledger then forgets the VM.
func (l *Ledger) Cost(v *vm.VM) Charges {
	if a := l.accounts[v]; a != nil {
		return l.bill(a).Charges
	}
	return Charges{}
}

// Bills returns every owner's bill, by name, as if all VMs ended now.
func (l *Ledger) Bills() []Bill {
	sums := make(map[string]*Bill, len(l.bills))
	for _, b := range l.bills {
		enter(sums, *b)
	}
	for v := range l.cloud.VMs() {
		if a := l.accounts[v]; a != nil {
			enter(sums, l.bill(a))
		}
	}
	bills := make([]Bill, 0, len(sums))
	for _, owner := range slices.Sorted(maps.Keys(sums)) {
		bills = append(bills, *sums[owner])
	}
	return bills
}
