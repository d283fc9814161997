package vm_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

type account struct {
	work, unmet                  float64
	crowding, overhead, downtime time.Duration
}

func assertAccount(t *testing.T, want account, v *vm.VM) {
	t.Helper()
	assert.InDelta(t, want.work, float64(v.Work()), 1e-6, "work")
	assert.InDelta(t, want.unmet, float64(v.Unmet()), 1e-6, "unmet")
	assert.Equal(t, []time.Duration{want.crowding, want.overhead, want.downtime},
		[]time.Duration{v.Violation(vm.Crowding), v.Violation(vm.Overhead), v.Violation(vm.Downtime)})
}

func TestCrowdingFallsOnThoseAboveTheirShare(t *testing.T) {
	c := newCloud(t)
	// The modest VM gets its 200. The others share 1800 by size, 2 to 1.
	modest := c.create(vm.Spec{}, app.Load{CPU: 0.2, For: 10 * s})
	large := c.create(vm.Spec{VCPUs: 2}, app.Load{CPU: 1, For: 4 * s})
	small := c.create(vm.Spec{}, app.Load{CPU: 1, For: 10 * s})
	c.RunUntil(s)
	assertAccount(t, account{work: 600, unmet: 400, crowding: s}, small)
	assert.Equal(t, vm.Census{Running: 3, Violating: 2}, c.Gauges().VMs)
	c.Run()
	assertAccount(t, account{work: 2000}, modest)
	assertAccount(t, account{work: 4 * 1200, unmet: 4 * 800, crowding: 4 * s}, large)
	assertAccount(t, account{work: 4*600 + 6*1000, unmet: 4 * 400, crowding: 4 * s}, small)
	assert.Equal(t, 8.0, c.Totals().VMs.ViolationSeconds[vm.Crowding])
	assert.InDelta(t, 4800, float64(c.Totals().VMs.Unmet), 1e-6)
}

func TestAskingForMoreThanItsSizeIsNoViolation(t *testing.T) {
	c := newCloud(t)
	v := c.create(vm.Spec{VCPUs: 2}, app.Task{Work: 1000, Cores: 2}, app.Task{Work: 1000, Cores: 4})
	c.Run()
	assertAccount(t, account{work: 6000}, v)
}

func TestToleranceForgivesTimeAndNotUnmetWork(t *testing.T) {
	for tolerance, want := range map[unit.Share]time.Duration{0: 3 * s, 0.1: 2 * s, 0.2: s, 0.5: 0} {
		c := newUncheckedCloud(t, tolerance).checked()
		// The VM lacks 0, 10%, 20% and 50% of its 2000 MIPS in turn.
		c.create(vm.Spec{VCPUs: 2}, app.Trace{Samples: []unit.Share{0, 0.1, 0.2, 1}, Step: s})
		v := c.create(vm.Spec{VCPUs: 2}, app.Load{CPU: 1, For: 4 * s})
		c.Run()
		assertAccount(t, account{work: 6400, unmet: 1600, crowding: want}, v)
	}
}

func TestMigrationCostsOverheadAndDowntime(t *testing.T) {
	c := newCloud(t)
	// 1800 MIPS for the 4 s of copying. The trace runs on in the 2 s of downtime.
	v := c.create(vm.Spec{VCPUs: 2}, app.Trace{Samples: []unit.Share{1, 0.5}, Step: 5 * s})
	c.migrateAt(0, v)
	c.RunUntil(5 * s)
	assert.Equal(t, vm.Paused, v.State())
	c.Run()
	assertAccount(t, account{work: 4*1800 + 4*1000, unmet: 4*200 + 2000 + 1000, overhead: 4 * s, downtime: 2 * s}, v)
	assert.Equal(t, "completed at 10s", ending(v))
}

func TestTheCauseFollowsTheHost(t *testing.T) {
	c := newCloud(t)
	// Until the migrating VM is paused the host is short anyway; then only for the overhead.
	stays := c.create(vm.Spec{VCPUs: 2}, app.Load{CPU: 1, For: 10 * s})
	c.migrateAt(0, c.create(vm.Spec{}, app.Load{CPU: 1}))
	c.Run()
	assertAccount(t, account{work: 4*1200 + 2*1800 + 4*2000, unmet: 4*800 + 2*200, crowding: 4 * s, overhead: 2 * s}, stays)
}

func TestAVMThatDemandsNothingIsNotViolated(t *testing.T) {
	c := newCloud(t)
	suspended, idle := c.create(vm.Spec{}, app.Load{CPU: 1}), c.create(vm.Spec{})
	c.signalAt(s, suspended, app.Suspend)
	c.migrateAt(2*s, suspended)
	c.migrateAt(20*s, idle)
	c.Run()
	assertAccount(t, account{work: 1000}, suspended)
	assertAccount(t, account{}, idle)
	assert.Equal(t, vm.Suspended, suspended.State())
}

func TestEnergyIsDynamicByWorkAndIdleInEqualShares(t *testing.T) {
	c := newCloud(t)
	// 100 dynamic watts for 2000 MIPS are 0.05 J for each MI.
	busy := c.create(vm.Spec{}, app.Task{Work: 4000})
	light := c.create(vm.Spec{}, app.Load{CPU: 0.2, For: 10 * s})
	c.RunUntil(2 * s)
	assert.InDelta(t, 2*50+2000*0.05, float64(busy.Energy()), 1e-9)
	c.Run()
	assert.InDelta(t, 4*50+4000*0.05, float64(busy.Energy()), 1e-9)
	assert.InDelta(t, 4*50+6*100+2000*0.05, float64(light.Energy()), 1e-9)
	assert.InDelta(t, float64(c.datacenter.Hosts()[0].Energy()), float64(busy.Energy()+light.Energy()), 1e-9)
}

func TestEnergyFollowsAMigration(t *testing.T) {
	c := newCloud(t)
	// It shares the first host for 6 s, and then has the second to itself.
	c.create(vm.Spec{})
	v := c.create(vm.Spec{}, app.Load{CPU: 1, For: 10 * s})
	c.migrateAt(0, v)
	c.Run()
	assert.InDelta(t, 6*50+4*100+8000*0.05, float64(v.Energy()), 1e-9)
}
