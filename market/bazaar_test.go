package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/market"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// bazaar is a cloud with a registry. Its datacenters are 20 ms apart, and their own
// networks take no time unless a test gives others.
type bazaar struct {
	*internet.Cloud
	*sim.Engine
	t        require.TestingT
	registry *market.Registry
	finish   map[string]float64 // the second at which each task was completed
	ranOn    map[string]string
}

func newBazaar(t require.TestingT) *bazaar {
	z := &bazaar{Engine: sim.New(1), t: t, finish: map[string]float64{}, ranOn: map[string]string{}}
	var err error
	z.Cloud, err = internet.New(z.Engine, internet.Config{})
	require.NoError(t, err)
	z.registry, err = market.NewRegistry(z.Cloud)
	require.NoError(t, err)
	if _, benchmark := t.(*testing.B); !benchmark {
		z.OnAppEnd(func(p *vm.Process) {
			if p.State() == vm.AppCompleted {
				require.NotContains(t, z.finish, p.Name(), "a task is completed once")
				z.finish[p.Name()], z.ranOn[p.Name()] = z.Now().Round(time.Microsecond).Seconds(), p.VM().Name()
			}
		})
	}
	return z
}

// site adds a datacenter whose hosts have cores of 1000 MIPS, and 4 GB for each.
func (z *bazaar) site(hosts, cores int, config datacenter.Config) *datacenter.Datacenter {
	if instant := (netlayer.Layer{Bandwidth: 1e18}); config.Network == (netlayer.Layer{}) {
		config.Network, config.HostNetwork = instant, instant
	}
	d, err := z.AddDatacenter(config)
	require.NoError(z.t, err)
	require.NoError(z.t, d.AddHosts(hosts, host.Spec{Cores: cores, MIPS: 1000, RAM: 4 * unit.GB * unit.Bytes(cores)}))
	require.NoError(z.t, z.registry.Publish(d, market.Listing{Queues: config.Queue}))
	return d
}

func (z *bazaar) create(d *datacenter.Datacenter, spec vm.Spec) *vm.VM {
	if spec.RAM == 0 {
		spec.RAM = unit.GB
	}
	v, err := d.Create(spec)
	require.NoError(z.t, err)
	return v
}

func (z *bazaar) run() {
	checker := z.StartChecker()
	z.Run()
	require.NoError(z.t, checker.Err())
}

func oneVM(spec vm.Spec) datacenter.Request {
	if spec.RAM == 0 {
		spec.RAM = unit.GB
	}
	return datacenter.Request{VMs: []vm.Spec{spec}}
}

func working(work unit.MI) []vm.App { return []vm.App{{App: app.Task{Work: work}}} }

func amount(t require.TestingT, text string) market.Money {
	m, err := market.ParseMoney(text)
	require.NoError(t, err)
	return m
}
