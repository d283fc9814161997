package datacenter_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/power"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

func TestEveryMeter(t *testing.T) {
	r := newRig(t, datacenter.Config{Facility: datacenter.Facility{Switch: 50, SwitchPort: power.Linear{Idle: 2, Max: 6}, PUE: 1.5}})
	spec := machine(1)
	spec.Power, spec.DiskBandwidth = power.Linear{Idle: 100, Max: 100}, unit.Gbps
	spec.DiskPower, spec.PortPower = power.Linear{Idle: 5, Max: 11}, power.Linear{Idle: 1, Max: 9}
	require.NoError(t, r.AddHosts(2, spec))
	r.submit(datacenter.Request{VMs: []vm.Spec{{RAM: 1, Apps: []vm.App{{App: app.Task{Read: 7 * block}}}}}})
	r.cloud.StartTransfer(internet.Transfer{From: app.At(r.Hosts()[0].Address()), To: app.At(r.Hosts()[1].Address()), Size: 20 * block})

	// Each end of the transfer uses one direction of a port, which is half of it.
	for _, seconds := range []float64{10, 100} {
		r.engine.RunUntil(sim.Seconds(seconds))
		sending := min(seconds, 20)
		want := []float64{2 * 100 * seconds, 2*5*seconds + 6*7, 2*1*seconds + 8*sending, (50+2*2)*seconds + 4*sending}
		want = append(want, (want[0]+want[1]+want[2]+want[3])/2)
		e := r.Energy()
		assert.InDeltaSlice(t, want, []float64{float64(e.CPU), float64(e.Disk), float64(e.Ports), float64(e.Switches), float64(e.Cooling)}, 1e-4)
	}
	var disks []unit.Joules
	for _, e := range r.HostEnergies() {
		disks = append(disks, e.Disk)
	}
	assert.Equal(t, []unit.Joules{542, 500}, disks)

	before := r.Energy()
	require.NoError(t, r.SetFailed(r.Address(), true))
	r.engine.RunUntil(time.Hour)
	assert.Equal(t, before, r.Energy(), "a failed datacenter draws nothing")
}

func TestTheSwitchesOfEachTopology(t *testing.T) {
	for _, c := range []struct {
		topology               netlayer.Topology
		hosts, switches, ports int
		crossed                float64 // ports, from the first host to the last
	}{
		{nil, 5, 1, 5, 2},
		{netlayer.Tree{HostsPerRack: 2, Uplink: unit.Gbps}, 5, 3 + 1, 5 + 2*3, 6},
		{netlayer.LeafSpine{HostsPerRack: 2, Spines: 2, Uplink: unit.Gbps}, 5, 3 + 2, 5 + 2*6, 6},
		{netlayer.FatTree{Ports: 4, Uplink: unit.Gbps}, 16, 20, 20 * 4, 10}, // 5k²/4 switches, all ports in use
		{netlayer.FatTree{Ports: 4, Uplink: unit.Gbps}, 5, 3 + 4 + 4, 5 + 2*(6+8), 10},
	} {
		r := newRig(t, datacenter.Config{
			Network:  netlayer.Layer{Bandwidth: unit.Gbps, Topology: c.topology},
			Facility: datacenter.Facility{Switch: 1000, SwitchPort: power.Linear{Idle: 10, Max: 12}},
		})
		require.NoError(t, r.AddHosts(c.hosts, machine(1)))
		r.cloud.StartTransfer(internet.Transfer{From: app.At(r.Hosts()[0].Address()), To: app.At(r.Hosts()[c.hosts-1].Address()), Size: block})
		r.engine.Run()
		assert.InDelta(t, float64(1000*c.switches+10*c.ports)+c.crossed, float64(r.Energy().Switches), 1e-9, "%+v", c)
	}
}

func TestCarbonFollowsItsSeries(t *testing.T) {
	r := newRig(t, datacenter.Config{Facility: datacenter.Facility{PUE: 2, Carbon: []datacenter.Intensity{
		{At: time.Hour, GramsPerKWh: 400}, {At: 2 * time.Hour, GramsPerKWh: 100}, {At: 5 * time.Hour, GramsPerKWh: 700},
	}}})
	spec := machine(1)
	spec.Power = power.Linear{Idle: 500, Max: 500}
	require.NoError(t, r.AddHosts(1, spec))
	r.engine.Run()
	assert.Zero(t, r.engine.Now(), "the series keeps no run going")
	for hour, want := range []float64{0, 0.4, 0.8, 0.9, 1, 1.1, 1.8} {
		r.engine.RunUntil(time.Duration(hour) * time.Hour)
		assert.InDelta(t, want, r.Carbon(), 1e-12)
	}
}

func TestSettingsThatMakeNoSense(t *testing.T) {
	r := newRig(t, datacenter.Config{})
	for _, config := range []datacenter.Config{
		{Linger: -1}, {SAN: -1}, {Repository: -1}, {Facility: datacenter.Facility{PUE: 0.9}}, {Facility: datacenter.Facility{Switch: -1}},
		{Facility: datacenter.Facility{Carbon: []datacenter.Intensity{{}, {}}}},
	} {
		_, err := r.cloud.AddDatacenter(config)
		assert.Error(t, err, "%+v", config)
	}
}
