package vm_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/power"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

const (
	ms = time.Millisecond
	s  = time.Second
)

// cloud has two hosts of 2 × 1000 MIPS and 100 to 200 W. The second is only for
// migrations, which have one live round and 10% overhead.
//
// Its links move 1 TB/s without delay, so that a control packet takes less than
// half a nanosecond, which is no time. A VM of 4 TB that dirties 0.5 TB/s is
// copied for 4 s and then down for 2 s.
type cloud struct {
	*internet.Cloud
	*sim.Engine
	t          *testing.T
	datacenter *datacenter.Datacenter
	log        []string
}

func newUncheckedCloud(t *testing.T, tolerance unit.Share) *cloud {
	c := &cloud{Engine: sim.New(1), t: t}
	var err error
	c.Cloud, err = internet.New(c.Engine, internet.Config{Tolerance: tolerance})
	require.NoError(t, err)
	link := netlayer.Layer{Bandwidth: 1000 * unit.GBPerSecond}
	c.datacenter, err = c.AddDatacenter(datacenter.Config{
		Network: link, HostNetwork: link, Overcommit: host.Overcommit{CPU: host.Unlimited},
		Migration: migration.Config{Rounds: 1, CPUOverhead: 0.1},
	})
	require.NoError(t, err)
	require.NoError(t, c.datacenter.AddHosts(2, host.Spec{Cores: 2, MIPS: 1000, RAM: 100 * unit.TB, Power: power.Linear{Idle: 100, Max: 200}}))
	return c
}

func newCloud(t *testing.T) *cloud { return newUncheckedCloud(t, 0).checked() }

func (c *cloud) checked() *cloud {
	checker := c.StartChecker()
	c.t.Cleanup(func() { assert.NoError(c.t, checker.Err()) })
	return c
}

func (c *cloud) create(spec vm.Spec, apps ...app.App) *vm.VM {
	spec.RAM, spec.DirtyRate = 4*unit.TB, 500*unit.GBPerSecond
	for _, a := range apps {
		spec.Apps = append(spec.Apps, vm.App{App: a})
	}
	v, err := c.datacenter.Create(spec)
	require.NoError(c.t, err)
	return v
}

// start creates a VM of one core for applications that are functions.
func (c *cloud) start(apps ...app.Func) *vm.VM {
	var spec vm.Spec
	for _, a := range apps {
		spec.Apps = append(spec.Apps, vm.App{App: a})
	}
	return c.create(spec)
}

func (c *cloud) signalAt(at time.Duration, v *vm.VM, signal app.Signal) {
	c.At(at, func() { require.NoError(c.t, c.Signal(v, signal)) })
}

func (c *cloud) migrateAt(at time.Duration, v *vm.VM) {
	c.At(at, func() { require.NoError(c.t, c.Migrate(v, c.datacenter.Hosts()[1].Address(), nil)) })
}

func (c *cloud) note(what any) { c.log = append(c.log, fmt.Sprint(c.Now(), " ", what)) }

func (c *cloud) noting(what any) func() { return func() { c.note(what) } }

// expect runs the cloud and compares what was noted.
func (c *cloud) expect(log ...string) {
	c.t.Helper()
	c.Run()
	assert.Equal(c.t, log, c.log)
}

func process(v *vm.VM, i int) *vm.Process { return slices.Collect(v.Apps())[i] }

// ending tells how and when a VM or an application ended.
func ending[S any](x interface {
	State() S
	Ended() (time.Duration, bool)
}) string {
	if at, ended := x.Ended(); ended {
		return fmt.Sprint(x.State(), " at ", at)
	}
	return fmt.Sprint(x.State())
}
