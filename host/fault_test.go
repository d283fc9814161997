package host_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/vm"
)

func (r *rig) setFailed(at int, failed bool) {
	require.NoError(r.t, r.SetFailed(r.hosts[at].Address(), failed))
}

func TestAFailedHostDrawsNothingUntilItsLastRepair(t *testing.T) {
	r := newRig(t, datacenter.Config{}, slowMachine())
	h, v := r.hosts[0], r.start(0, loaded(2, 1))
	r.setFailed(0, true)
	require.NoError(t, r.SetFailed(r.Address(), true))
	assert.Equal(t, vm.Lost, v.State())
	assert.False(t, h.Fits(v.Size()))
	before := h.Energy()
	r.wait(5 * second)
	r.setFailed(0, false)
	r.setFailed(0, false) // that is one too many, and does not undo the datacenter's
	r.wait(5 * second)
	require.NoError(t, r.SetFailed(r.Address(), false))
	r.engine.Run()
	assert.Equal(t, host.On, h.State())
	near(t, 30*150, h.Energy()-before)
	totals := r.cloud.Totals().Hosts
	near(t, 10, totals.FailedSeconds)
	assert.EqualValues(t, 1, totals.Failures)
}

func TestAnOrderToAFailedHostHoldsWhenItIsRepaired(t *testing.T) {
	r := newRig(t, datacenter.Config{}, machine())
	for _, c := range []struct {
		order func()
		want  host.State
	}{{r.Close, host.Off}, {r.Open, host.On}} {
		r.setFailed(0, true)
		c.order()
		r.wait(second)
		r.setFailed(0, false)
		r.engine.Run()
		assert.Equal(t, c.want, r.hosts[0].State())
	}
}

func TestARefusalThatAFailureDropsStillEndsTheMigration(t *testing.T) {
	r := newRig(t, datacenter.Config{}, machine(), machine())
	v := r.start(0, loaded(2, 0))
	r.start(1, loaded(2, 0))
	record := r.migrate(v, 1)
	r.wait(2*hop + 1)
	r.setFailed(1, true)
	r.engine.Run()
	assert.Equal(t, migration.Refused, record.State)
	assert.False(t, v.Migrating())
}

func TestWhoSurvivesAFailureWhileMemoryIsSent(t *testing.T) {
	for mode, want := range map[migration.Mode][2]vm.State{ // by the end that fails
		migration.PreCopy: {vm.Lost, vm.Running}, migration.Cold: {vm.Lost, vm.Running}, migration.PostCopy: {vm.Lost, vm.Lost},
	} {
		for end := range 2 {
			r := newRig(t, datacenter.Config{Migration: migration.Config{Rounds: 1, CPUOverhead: 0.1, Mode: mode}}, machine(), machine())
			v := r.start(0, loaded(2, 0))
			record := r.migrate(v, 1)
			r.wait(5 * second)
			r.setFailed(end, true)
			r.engine.Run()
			assert.Equal(t, want[end], v.State())
			assert.Equal(t, migration.Aborted, record.State)
			assert.InEpsilon(t, float64(memory/2), float64(record.Bytes), 0.002)
			if v.State() == vm.Lost {
				r.assertUnused(1 - end)
			}
		}
	}
}

func TestTheTotalsOfOverloadAndOfMigrating(t *testing.T) {
	r := newRig(t, datacenter.Config{Overcommit: host.Overcommit{CPU: 2}}, machine(), machine(), machine())
	spec := loaded(2, 1)
	spec.DirtyRate = bandwidth / 4
	v := r.start(0, spec)
	r.start(0, running(2, app.Load{CPU: 1, For: 4 * second}))
	r.wait(10 * second)
	near(t, 4, r.cloud.Totals().Hosts.OverloadedSeconds)
	record := r.migrate(v, 1)
	r.wait(100 * second)

	// The source loses a tenth during the live round, which has a header.
	live, totals := (10*second + hop).Seconds(), r.cloud.Totals()
	near(t, 3*r.engine.Now().Seconds(), totals.Hosts.LifeSeconds)
	near(t, (r.engine.Now() - 2*hop).Seconds(), totals.Hosts.ActiveSeconds) // less the VM's two journeys
	near(t, 4+live, totals.Hosts.OverloadedSeconds)
	assert.InDelta(t, live/4+3*hop.Seconds(), record.Downtime.Seconds(), 1e-8)
	near(t, 200*live+2000*record.Downtime.Seconds(), v.UnmetMigrating())
	near(t, float64(v.UnmetMigrating()), totals.VMs.UnmetMigrating)
	near(t, 4*1000, v.Unmet()-v.UnmetMigrating())
}
