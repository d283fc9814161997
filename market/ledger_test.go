package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/market"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

func (z *bazaar) ledger() *market.Ledger {
	l, err := market.NewLedger(z.registry)
	require.NoError(z.t, err)
	return l
}

func (z *bazaar) priced(prices market.Prices) *datacenter.Datacenter {
	d := z.site(2, 4, datacenter.Config{})
	require.NoError(z.t, z.registry.Publish(d, market.Listing{Prices: prices}))
	return d
}

func totalsOf(l *market.Ledger) map[string]string {
	totals := map[string]string{}
	for _, b := range l.Bills() {
		totals[b.Owner] = b.Total().String()
	}
	return totals
}

var dime, one = market.Cents(10), market.Cents(100)

func TestTimeIsRoundedUpToTheBillingUnit(t *testing.T) {
	z := newBazaar(t)
	l, d := z.ledger(), z.priced(market.Prices{})
	atEnd := map[string]string{}
	z.OnVMEnd(func(v *vm.VM) { atEnd[v.Name()] = l.Cost(v).Total().String() })
	z.create(d, vm.Spec{Name: "whole", Lifetime: 2 * time.Hour, Data: market.Terms{Price: dime}})
	z.create(d, vm.Spec{Name: "over", Lifetime: 2*time.Hour + 1, Data: &market.Terms{Price: dime}})
	z.create(d, vm.Spec{Name: "minutes", Lifetime: 90 * s, Data: market.Terms{Owner: "lab", Price: market.Cents(60), Billing: time.Minute}})
	z.create(d, vm.Spec{Name: "stays", Group: "lab", Data: market.Terms{Price: one}})
	z.create(d, vm.Spec{Name: "rejected", VCPUs: 99, Data: market.Terms{Price: one}})
	z.run()
	assert.Equal(t, map[string]string{"whole": "0.2", "over": "0.3", "minutes": "0.02", "rejected": "0"}, atEnd)
	for range 2 { // asking changes nothing
		assert.Equal(t, map[string]string{"whole": "0.2", "over": "0.3", "lab": "3.02"}, totalsOf(l))
	}
	assert.EqualValues(t, 2, l.Bills()[0].VMs)
	assert.InDelta(t, 3+2.0/60, l.Bills()[0].Hours, 1e-12)
}

func TestEachPartOfABill(t *testing.T) {
	z := newBazaar(t)
	l := z.ledger()
	c := market.Cents
	d := z.priced(market.Prices{VCPU: c(1), RAM: c(2), Storage: c(3), In: c(5), Out: c(7), Task: c(11), CPUTime: c(13)})
	z.create(d, vm.Spec{Name: "v", VCPUs: 2, MIPS: 500, RAM: 3 * unit.GB, Disk: 10 * unit.GB, SAN: true, Lifetime: 90 * time.Minute, Apps: []vm.App{
		{App: app.Task{Work: 500 * 1800, Input: 2 * unit.GB, Output: 500 * unit.MB, Read: 9 * unit.GB}}, // a core for half an hour
		{App: app.Task{Work: 1e12}, At: time.Hour},                                                      // and another, but it fails
	}})
	z.At(time.Minute, func() {
		z.StartTransfer(internet.Transfer{From: app.Peer{Name: "v"}, To: app.At(d.Address()), Size: unit.GB})
	})
	z.run()
	b := l.Bills()[0]
	var parts []string
	for _, m := range []market.Money{b.Time, b.VCPU, b.RAM, b.Storage, b.In, b.Out, b.Task, b.CPUTime, b.Total()} {
		parts = append(parts, m.String())
	}
	assert.Equal(t, []string{"0", "0.03", "0.09", "0.45", "0.1", "0.105", "0.11", "0.13", "1.015"}, parts)
}

func TestWhatBefallsAVM(t *testing.T) {
	stopped := func(stop func(z *bazaar, d *datacenter.Datacenter, v *vm.VM) error) func(*bazaar, *datacenter.Datacenter, *vm.VM) error {
		return func(z *bazaar, d *datacenter.Datacenter, v *vm.VM) error {
			z.After(2*time.Hour, func() { require.NoError(t, z.Signal(v, app.Resume)) })
			return stop(z, d, v)
		}
	}
	// The VM has 1 vCPU and 1 GB for 4 h, and something happens at 1.5 h.
	for name, c := range map[string]struct {
		act             func(z *bazaar, d *datacenter.Datacenter, v *vm.VM) error
		time, vcpu, ram float64
	}{
		"suspended":  {stopped(func(z *bazaar, _ *datacenter.Datacenter, v *vm.VM) error { return z.Signal(v, app.Suspend) }), 2, 2, 4},
		"hibernated": {stopped(func(_ *bazaar, d *datacenter.Datacenter, v *vm.VM) error { return d.Hibernate(v) }), 2, 2, 4},
		"resized": {func(_ *bazaar, d *datacenter.Datacenter, v *vm.VM) error {
			return d.Resize(v, vm.Size{VCPUs: 2, RAM: 3 * unit.GB})
		}, 4, 1.5 + 2*2.5, 1.5 + 3*2.5},
		"migrated": {func(z *bazaar, d *datacenter.Datacenter, v *vm.VM) error {
			return z.Migrate(v, d.Hosts()[1].Address(), nil)
		}, 4, 4, 4},
		// 1 GB takes 8 s over the internet, and the other datacenter is free.
		"emigrated": {func(z *bazaar, _ *datacenter.Datacenter, v *vm.VM) error {
			return z.Migrate(v, z.priced(market.Prices{In: one}).Hosts()[0].Address(), nil)
		}, 4, 1.5 + 8.0/3600, 1.5 + 8.0/3600},
		// The lost VM pays for 1 h of its 1.5, and the new one for 3 h for its 2.5.
		"lost": {func(z *bazaar, _ *datacenter.Datacenter, v *vm.VM) error {
			part, _ := z.Part(v.Host())
			return z.Fail(part, sim.Forever)
		}, 1 + 3, 4, 4},
	} {
		t.Run(name, func(t *testing.T) {
			z := newBazaar(t)
			l, d := z.ledger(), z.priced(market.Prices{VCPU: one, RAM: one, In: one, Out: one})
			v := z.create(d, vm.Spec{Group: "g", Lifetime: 4 * time.Hour, OnFailure: vm.Restart, Data: market.Terms{Price: one}})
			z.At(90*time.Minute, func() { require.NoError(t, c.act(z, d, v)) })
			z.run()
			b := l.Bills()[0]
			assert.InDelta(t, c.time, b.Time.Float(), 0)
			assert.InDelta(t, c.vcpu, b.VCPU.Float(), 1e-4)
			assert.InDelta(t, c.ram, b.RAM.Float(), 1e-4)
			assert.True(t, b.In.IsZero() && b.Out.IsZero(), "moving memory is free")
		})
	}
}

func TestRegistryChooses(t *testing.T) {
	z := newBazaar(t)
	closed, failed := z.site(9, 1, datacenter.Config{Closed: true}), z.site(9, 1, datacenter.Config{})
	require.NoError(t, failed.SetFailed(failed.Address(), true))
	byCore, byRAM := z.site(1, 2, datacenter.Config{}), z.site(1, 2, datacenter.Config{Queue: true})
	require.NoError(t, z.registry.Publish(byCore, market.Listing{Prices: market.Prices{VCPU: market.Cents(20)}}))
	require.NoError(t, z.registry.Publish(byRAM, market.Listing{Prices: market.Prices{RAM: dime}, Queues: true}))
	assert.Equal(t, []*datacenter.Datacenter{byCore, byRAM}, z.registry.Find(nil, market.Choice{}))

	expect := func(spec vm.Spec, choice market.Choice, d *datacenter.Datacenter, state vm.State, reason error) {
		t.Helper()
		vms, err := z.registry.Submit(oneVM(spec), choice)
		require.NoError(t, err)
		assert.Equal(t, []any{d.Address(), state}, []any{vms[0].Datacenter(), vms[0].State()})
		assert.ErrorIs(t, vms[0].Reason(), reason)
	}
	among := func(d ...*datacenter.Datacenter) market.Choice { return market.Choice{Among: d} }
	cheapest := market.Choice{Cheapest: true}
	expect(vm.Spec{RAM: unit.GB}, cheapest, byRAM, vm.Starting, nil)
	expect(vm.Spec{RAM: 3 * unit.GB}, cheapest, byCore, vm.Starting, nil)
	expect(vm.Spec{}, among(closed, byRAM, byCore), byRAM, vm.Starting, nil)
	expect(vm.Spec{}, cheapest, byCore, vm.Starting, nil)
	expect(vm.Spec{}, market.Choice{}, byRAM, vm.Queued, nil)
	expect(vm.Spec{}, among(byCore), byCore, vm.Rejected, datacenter.ErrFull)
	expect(vm.Spec{VCPUs: 3}, market.Choice{}, byCore, vm.Rejected, datacenter.ErrNeverFits)
	expect(vm.Spec{}, among(closed), closed, vm.Rejected, datacenter.ErrClosed)
	closed.Open()
	expect(vm.Spec{}, market.Choice{}, closed, vm.Starting, nil)

	_, err := z.registry.Submit(oneVM(vm.Spec{}), among(nil))
	assert.Error(t, err)
	assert.Error(t, z.registry.Publish(byRAM, market.Listing{Prices: market.Prices{Out: market.Cents(-1)}}))
	assert.Error(t, z.registry.Publish(newBazaar(t).site(1, 1, datacenter.Config{}), market.Listing{}))
}
