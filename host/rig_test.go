package host_test

import (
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
	second    = time.Second
	bandwidth = 128 * unit.MBPerSecond
	// hop is what a message of 128 bytes takes: the delay, and 1 µs to send it.
	hop = time.Millisecond + time.Microsecond
	// memory takes 10 s to send.
	memory = 1280 * unit.MB
)

// rig is one checked datacenter.
type rig struct {
	*datacenter.Datacenter
	t        *testing.T
	cloud    *internet.Cloud
	engine   *sim.Engine
	hosts    []*host.Host
	warnings []string
}

func machine() host.Spec {
	return host.Spec{Cores: 2, MIPS: 1000, RAM: 4 * memory, Power: power.Linear{Idle: 100, Max: 200}}
}

func slowMachine() host.Spec {
	spec := machine()
	spec.Standby, spec.Boot, spec.Shutdown = 5, host.Transition{Time: 30 * second, Power: 150}, host.Transition{Time: 8 * second, Power: 80}
	return spec
}

func loaded(vcpus int, cpu unit.Share) vm.Spec {
	return vm.Spec{VCPUs: vcpus, RAM: memory, Apps: []vm.App{{App: app.Load{CPU: cpu}}}}
}

func newRig(t *testing.T, config datacenter.Config, specs ...host.Spec) *rig {
	r := &rig{t: t, engine: sim.New(1)}
	var err error
	r.cloud, err = internet.New(r.engine, internet.Config{})
	require.NoError(t, err)
	config.Network = netlayer.Layer{Bandwidth: bandwidth, Delay: time.Millisecond}
	if config.Migration.Rounds == 0 {
		config.Migration = migration.Config{Rounds: 1, CPUOverhead: 0.1}
	}
	r.Datacenter, err = r.cloud.AddDatacenter(config)
	require.NoError(t, err)
	require.NoError(t, r.AddHosts(len(specs), specs...))
	r.hosts = r.Hosts()
	r.cloud.OnWarning(func(message string) { r.warnings = append(r.warnings, message) })
	checker := r.cloud.StartChecker()
	t.Cleanup(func() { assert.NoError(t, checker.Err()) })
	return r
}

// start asks for a VM on a host, and runs until the order has arrived.
func (r *rig) start(at int, spec vm.Spec) *vm.VM {
	vms, err := r.Submit(datacenter.Request{VMs: []vm.Spec{spec}, Host: r.hosts[at].Address()})
	require.NoError(r.t, err)
	r.wait(hop)
	return vms[0]
}

func (r *rig) wait(d time.Duration) { r.engine.RunUntil(r.engine.Now() + d) }

// migrate returns where the record will be put.
func (r *rig) migrate(v *vm.VM, to int) *migration.Record {
	record := new(migration.Record)
	require.NoError(r.t, r.Migrate(v, r.hosts[to].Address(), func(ended migration.Record) { *record = ended }))
	return record
}

func (r *rig) assertUnused(at int) {
	r.t.Helper()
	assert.Equal(r.t, r.hosts[at].Capacity(), r.hosts[at].Free())
	assert.Zero(r.t, r.hosts[at].Use())
}

func near[T ~float64](t *testing.T, want float64, got T) {
	t.Helper()
	assert.InDelta(t, want, float64(got), 1e-9*want+1e-9)
}
