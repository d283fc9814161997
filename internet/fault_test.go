package internet_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/dist"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// instant is a network on which an order takes less than half a nanosecond.
var instant = datacenter.Config{Network: netlayer.Layer{Bandwidth: 1000 * unit.GBPerSecond}}

func failAt(t *testing.T, cloud *internet.Cloud, at time.Duration, a address.Address, lasting time.Duration) {
	part, err := cloud.Part(a)
	require.NoError(t, err)
	cloud.Engine().At(at, func() { require.NoError(t, cloud.Fail(part, lasting)) })
}

func TestRestarts(t *testing.T) {
	const s = time.Second
	// The first task is done when the datacenter fails at 10 s for 20 s. The second
	// starts over, 2 s after its VM has a host. A VM that stays lost is down until the run ends.
	for recovery, want := range map[vm.Recovery]struct {
		restarts internet.RestartTotals
		tasks    vm.TaskTotals
	}{
		vm.NoRecovery:      {internet.RestartTotals{DowntimeSeconds: 20}, vm.TaskTotals{Completed: 1, Failed: 1, LastFinish: 3 * s}},
		vm.Restart:         {internet.RestartTotals{Started: 1, DowntimeSeconds: 22}, vm.TaskTotals{Completed: 2, Failed: 1, LastFinish: 47 * s}},
		vm.RestartAnywhere: {internet.RestartTotals{Started: 1, DowntimeSeconds: 2}, vm.TaskTotals{Completed: 2, Failed: 1, LastFinish: 27 * s}},
	} {
		cloud, d := newCloud(t, internet.Config{}, instant, instant)
		_, err := d.Create(vm.Spec{RAM: 1, VCPUs: 2, Boot: 2 * s, OnFailure: recovery, Apps: []vm.App{
			{App: app.Task{Work: 1000}}, {At: s, App: app.Task{Work: 15000}},
		}})
		require.NoError(t, err)
		failAt(t, cloud, 10*s, d.Address(), 20*s)
		cloud.Engine().RunUntil(11 * s)
		assert.Equal(t, 1.0, cloud.Totals().Restarts.DowntimeSeconds)
		cloud.Engine().Run()
		totals := cloud.Totals()
		assert.Equal(t, want.restarts, totals.Restarts)
		assert.Equal(t, want.tasks, totals.VMs.Tasks)
		assert.Equal(t, [3]float64{1, 2, 40}, [3]float64{float64(totals.VMs.Lost), float64(totals.Hosts.Failures), totals.Hosts.FailedSeconds})
	}
}

func TestARestartedVMHasTheRestOfItsLifetime(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, instant)
	v, err := d.Create(vm.Spec{RAM: 1, Lifetime: time.Hour, OnFailure: vm.Restart})
	require.NoError(t, err)
	failAt(t, cloud, time.Minute, v.Host(), sim.Forever)
	cloud.Engine().Run()
	assert.Equal(t, time.Hour, cloud.Engine().Now())
	assert.Equal(t, 3600.0, cloud.Totals().VMs.LifeSeconds)
}

// A part that works for 9 h and is repaired in 1 h, on average, is failed a tenth of the time.
func TestRandomFailuresGiveTheAvailabilityOfTheirMeans(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, instant)
	for _, h := range d.Hosts() {
		part, err := cloud.Part(h.Address())
		require.NoError(t, err)
		require.NoError(t, cloud.FailRandomly(part, h.Address().String(), dist.Exponential(9*time.Hour), dist.Exponential(time.Hour)))
		assert.Error(t, cloud.FailRandomly(part, "", dist.Constant[time.Duration](0), dist.Constant(time.Hour)))
		assert.Error(t, cloud.Fail(part, 0))
	}
	cloud.Engine().RunUntil(50000 * time.Hour)
	totals := cloud.Totals().Hosts
	assert.InDelta(t, 0.1, totals.FailedSeconds/totals.LifeSeconds, 0.004)
	assert.InDelta(t, 10000, totals.Failures, 300)
	_, err := cloud.Part(address.Address{A: 1, B: 3})
	assert.Error(t, err)
}
