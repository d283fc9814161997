package host_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/power"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// governed has 4 cores of 1000 MIPS, and clocks of 25, 50 and 100%.
func governed(governor host.Governor, dwell time.Duration) host.Spec {
	return host.Spec{Cores: 4, MIPS: 1000, RAM: 4 * memory, DVFS: host.DVFS{Governor: governor, Dwell: dwell, Levels: []host.Level{
		{Clock: 0.25, Power: power.Linear{Idle: 40, Max: 60}},
		{Clock: 0.5, Power: power.Linear{Idle: 50, Max: 90}},
		{Clock: 1, Power: power.Linear{Idle: 100, Max: 200}},
	}}}
}

func running(vcpus int, apps ...app.App) vm.Spec {
	spec := vm.Spec{VCPUs: vcpus, RAM: memory}
	for _, a := range apps {
		spec.Apps = append(spec.Apps, vm.App{App: a})
	}
	return spec
}

// took returns the seconds from a VM's start to the end of one of its applications.
func took(v *vm.VM, i int) float64 {
	started, _ := v.Started()
	ended, _ := slices.Collect(v.Apps())[i].Ended()
	return (ended - started).Seconds()
}

func TestGovernorsOnOneBusyCoreOfFour(t *testing.T) {
	for _, c := range []struct {
		governor                host.Governor
		seconds, joules, slowed float64
	}{
		{host.Performance{}, 10, 10 * 125, 0},
		{host.Powersave{}, 40, 40 * 45, 40},
		{nil, 10, 10 * 125, 0},
		// It steps up at once, and again after the dwell, in which 1000 MI are done.
		{host.Conservative{Threshold: 0.8}, 2 + 9, 2*60 + 9*125, 2},
	} {
		r := newRig(t, datacenter.Config{}, governed(c.governor, 2*second))
		v := r.start(0, running(4, app.Task{Work: 10000}))
		before := r.hosts[0].Energy()
		r.engine.Run()
		near(t, c.seconds, took(v, 0))
		near(t, c.joules, r.hosts[0].Energy()-before)
		near(t, c.slowed, v.Violation(vm.Slowdown).Seconds())
		near(t, c.slowed, r.cloud.Totals().Hosts.OverloadedSeconds)
		near(t, 1000*c.seconds-10000, v.Unmet())
		assert.Zero(t, v.Violation(vm.Crowding))
	}
}

func TestIdleCoresDoNotSpeedATaskUp(t *testing.T) {
	light := app.Load{CPU: 0.05}
	for governor, want := range map[host.Governor]float64{host.Powersave{}: 4, host.OnDemand{Threshold: 0.8}: 1} {
		r := newRig(t, datacenter.Config{}, governed(governor, 0))
		v := r.start(0, running(4, app.Task{Work: 1000}, light))
		near(t, 1200, r.hosts[0].Demand())
		r.engine.Run()
		near(t, want, took(v, 0))
	}
}

func TestOnDemandTakesTheSlowestClockThatIsEnough(t *testing.T) {
	r := newRig(t, datacenter.Config{}, governed(host.OnDemand{Threshold: 0.8}, 0))
	v := r.start(0, running(4, app.Trace{Samples: []unit.Share{0.2, 0.21, 0.4, 0.41, 0}, Step: second}))
	r.wait(second / 2)
	for _, want := range []struct{ clock, watts float64 }{{0.25, 56}, {0.5, 66.8}, {0.5, 82}, {1, 141}, {0.25, 40}} {
		near(t, want.clock, r.hosts[0].Level().Clock)
		near(t, want.watts, r.hosts[0].Power())
		r.wait(second)
	}
	near(t, 0, v.Unmet())
}

func TestAHostThatItsFullClockWouldNotHelpIsCrowded(t *testing.T) {
	r := newRig(t, datacenter.Config{Overcommit: host.Overcommit{CPU: 2}}, governed(host.Powersave{}, 0))
	r.start(0, loaded(4, 1))
	v := r.start(0, loaded(4, 1))
	r.wait(second)
	assert.Equal(t, [2]time.Duration{second, 0}, [2]time.Duration{v.Violation(vm.Crowding), v.Violation(vm.Slowdown)})
	near(t, 500, v.Granted())
}

func TestAVMLeavesASlowClockBehind(t *testing.T) {
	r := newRig(t, datacenter.Config{}, governed(host.Powersave{}, 0), machine())
	v := r.start(0, loaded(1, 1))
	r.migrate(v, 1)
	r.wait(second)
	near(t, 250, v.Granted())
	r.engine.Run()
	near(t, 1000, v.Granted())
	near(t, 1000, v.Demand())
}

func TestLevelsThatMakeNoSense(t *testing.T) {
	for _, clocks := range [][]unit.Share{{0.5}, {0, 1}, {1, 0.5}, {1, 1}, {1, 2}} {
		spec := machine()
		for _, clock := range clocks {
			spec.DVFS.Levels = append(spec.DVFS.Levels, host.Level{Clock: clock, Power: power.Linear{}})
		}
		assert.Error(t, spec.Validate(), clocks)
	}
	spec := machine()
	spec.DVFS.Levels = []host.Level{{Clock: 1}}
	assert.Error(t, spec.Validate())
}
