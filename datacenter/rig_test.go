package datacenter_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// block is the unit of RAM here. It takes 1 s on the default network.
const block = 125 * unit.MB

// rig is one datacenter in which only RAM is short.
type rig struct {
	*datacenter.Datacenter
	t        *testing.T
	cloud    *internet.Cloud
	engine   *sim.Engine
	warnings []string
}

func machine(blocks int) host.Spec {
	return host.Spec{Cores: 1000, MIPS: 1000, RAM: unit.Bytes(blocks) * block}
}

func sized(blocks ...int) (specs []vm.Spec) {
	for _, b := range blocks {
		specs = append(specs, vm.Spec{RAM: unit.Bytes(b) * block})
	}
	return specs
}

// newRig makes a host of each size.
func newRig(t *testing.T, config datacenter.Config, blocks ...int) *rig {
	r := &rig{t: t, engine: sim.New(1)}
	var err error
	r.cloud, err = internet.New(r.engine, internet.Config{})
	require.NoError(t, err)
	r.Datacenter, err = r.cloud.AddDatacenter(config)
	require.NoError(t, err)
	for _, b := range blocks {
		require.NoError(t, r.AddHosts(1, machine(b)))
	}
	r.cloud.OnWarning(func(message string) { r.warnings = append(r.warnings, message) })
	if len(blocks) < 10 {
		checker := r.cloud.StartChecker()
		t.Cleanup(func() { assert.NoError(t, checker.Err()) })
	}
	return r
}

// ask submits one set of VMs.
func (r *rig) ask(blocks ...int) []*vm.VM {
	vms, err := r.Submit(datacenter.Request{VMs: sized(blocks...)})
	require.NoError(r.t, err)
	return vms
}

// pin asks for a VM on the host at a position.
func (r *rig) pin(at, blocks int) *vm.VM {
	vms, err := r.Submit(datacenter.Request{VMs: sized(blocks), Host: r.Hosts()[at].Address()})
	require.NoError(r.t, err)
	return vms[0]
}

// where returns the position of each VM's host, or -1.
func where(vms ...*vm.VM) (positions []int) {
	for _, v := range vms {
		positions = append(positions, int(v.Host().B)-1)
	}
	return positions
}
