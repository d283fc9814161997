package internet_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

var machine = host.Spec{Cores: 2, MIPS: 1000, RAM: 8 * unit.GB}

// newCloud returns a cloud with two hosts in each datacenter, and the first datacenter.
func newCloud(t *testing.T, config internet.Config, datacenters ...datacenter.Config) (*internet.Cloud, *datacenter.Datacenter) {
	cloud, err := internet.New(sim.New(1), config)
	require.NoError(t, err)
	for _, config := range datacenters {
		d, err := cloud.AddDatacenter(config)
		require.NoError(t, err)
		require.NoError(t, d.AddHosts(2, machine))
	}
	return cloud, cloud.Datacenters()[0]
}

func create(t *testing.T, d *datacenter.Datacenter, name string, apps ...vm.App) *vm.VM {
	v, err := d.Create(vm.Spec{Name: name, RAM: unit.GB, VCPUs: 2, Apps: apps})
	require.NoError(t, err)
	return v
}

func TestTransferBetweenDatacenters(t *testing.T) {
	const delays = 20*time.Millisecond + 2*50*time.Microsecond
	for model, want := range map[netlayer.Model]time.Duration{
		netlayer.Layered: 3200*time.Millisecond + delays, // 10, 1, 1, 1 and 10 Gbit/s in turn
		netlayer.Flow:    time.Second + delays,
	} {
		cloud, d := newCloud(t, internet.Config{Model: model}, datacenter.Config{}, datacenter.Config{})
		create(t, d, "a")
		create(t, cloud.Datacenters()[1], "b")
		cloud.Engine().Run()
		var got internet.TransferRecord
		cloud.OnTransferEnd(func(r internet.TransferRecord) { got = r })
		cloud.StartTransfer(internet.Transfer{From: app.Named("a"), To: app.Named("b"), Size: 125 * unit.MB})
		assert.Len(t, cloud.Transfers(), 1)
		cloud.Engine().Run()
		assert.NoError(t, got.Dropped)
		assert.Equal(t, want, got.Finish-got.Start)
	}
}

func TestTransfersAreDroppedWithAReason(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, datacenter.Config{Name: "dc", OnDemand: true})
	dc, off, nobody := app.Named("dc"), app.At(d.Hosts()[0].Address()), app.Named("nobody")
	got := map[string]error{}
	cloud.OnTransferEnd(func(r internet.TransferRecord) { got[r.ID] = r.Dropped })
	cloud.StartTransfer(internet.Transfer{ID: "from off", From: off, To: dc})
	cloud.StartTransfer(internet.Transfer{ID: "to off", From: dc, To: off})
	cloud.StartTransfer(internet.Transfer{ID: "from nobody", From: nobody, To: dc})
	cloud.StartTransfer(internet.Transfer{ID: "to nobody", From: dc, To: nobody})
	cloud.StartTransfer(internet.Transfer{ID: "negative", From: dc, To: dc, Size: -1})
	cloud.Engine().Run()
	assert.Equal(t, map[string]error{
		"from off": netlayer.ErrHostOff, "to off": netlayer.ErrHostOff, "from nobody": netlayer.ErrNoSender,
		"to nobody": netlayer.ErrNoReceiver, "negative": netlayer.ErrBadPacket,
	}, got)
}

func TestNamesFollowAVMAndEndWithIt(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, datacenter.Config{}, datacenter.Config{})
	resolve := func(name string) string { a, _ := cloud.Resolve(name); return a.String() }
	server := vm.App{Name: "server", App: app.Load{}}
	v := create(t, d, "web", server)
	_, err := d.Create(vm.Spec{Name: "other", RAM: 1, Apps: []vm.App{server}})
	assert.ErrorContains(t, err, "already an application named server")
	assert.Nil(t, cloud.VM("other"))

	require.NoError(t, cloud.Migrate(v, address.Address{A: 2, B: 2}, nil))
	cloud.Engine().Run()
	assert.Equal(t, []string{"2.2.1.0", "2.2.1.1"}, []string{resolve("web"), resolve("server")})
	assert.Error(t, d.Signal(v, app.Stop), "it has left that datacenter")
	require.NoError(t, cloud.Signal(v, app.Stop))
	cloud.Engine().Run()
	assert.Equal(t, []string{"0.0.0.0", "0.0.0.0"}, []string{resolve("web"), resolve("server")})
}

func TestBlocked(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, datacenter.Config{Queue: true})
	create(t, d, "a", vm.App{Name: "listener", App: app.Func(func(app.Context) {})}, vm.App{App: app.Load{CPU: 1}})
	frozen := create(t, d, "b", vm.App{Name: "frozen", App: app.Task{Work: 1000}})
	create(t, d, "queued")
	require.NoError(t, cloud.Signal(frozen, app.Suspend))
	cloud.Engine().Run()
	assert.Equal(t, []string{"listener", "frozen", "queued"}, cloud.Blocked())
}

func TestBadInput(t *testing.T) {
	for _, config := range []internet.Config{{Tolerance: 1}, {Model: 9}, {Network: netlayer.Layer{Delay: 1}}} {
		_, err := internet.New(sim.New(1), config)
		assert.Error(t, err, "%+v", config)
	}
	_, err := internet.New(nil, internet.Config{})
	assert.Error(t, err)

	cloud, d := newCloud(t, internet.Config{}, datacenter.Config{Name: "2.0.0.0"})
	for _, config := range []datacenter.Config{{Name: "2.0.0.0"}, {}, {Name: "x", Overcommit: host.Overcommit{RAM: -1}}} {
		_, err := cloud.AddDatacenter(config)
		assert.Error(t, err, "%+v", config)
	}
	assert.Len(t, cloud.Datacenters(), 1)

	_, elsewhere := newCloud(t, internet.Config{}, datacenter.Config{Queue: true})
	for _, v := range []*vm.VM{nil, {}, create(t, elsewhere, "a"), create(t, elsewhere, "b"), create(t, elsewhere, "queued")} {
		assert.Error(t, cloud.Signal(v, app.Stop))
		assert.Error(t, cloud.Migrate(v, d.Hosts()[1].Address(), nil))
	}
	v := create(t, d, "a")
	assert.Error(t, cloud.Signal(v, app.Start))
	assert.Error(t, cloud.Migrate(v, d.Address(), nil))
}

func TestWaitsBehindALinkThatIsCut(t *testing.T) {
	cloud, d := newCloud(t, internet.Config{}, datacenter.Config{})
	moving := create(t, d, "moving", vm.App{App: app.Task{Work: 1e9}})
	require.NoError(t, d.AddHosts(1, machine))
	require.NoError(t, cloud.Migrate(moving, d.Hosts()[1].Address(), nil))
	for moving.State() != vm.Paused {
		require.True(t, cloud.Engine().Step())
	}
	for h := range cloud.Hosts() {
		port, err := cloud.Network().Port(h.Address())
		require.NoError(t, err)
		require.NoError(t, port.SetBandwidth(0))
	}
	create(t, d, "new", vm.App{App: app.Task{}})
	cloud.Engine().Run()
	assert.Equal(t, []internet.Wait{{Name: "moving.1", For: "its VM's migration to end"}, {Name: "new.1", For: "its VM to start"}}, cloud.Waits())
}

func TestTopologiesThatALayerCannotHave(t *testing.T) {
	cloud, _ := newCloud(t, internet.Config{}, datacenter.Config{})
	small := netlayer.Layer{Bandwidth: unit.Gbps, Topology: netlayer.FatTree{Ports: 2, Uplink: unit.Gbps}}
	_, err := cloud.AddDatacenter(datacenter.Config{HostNetwork: small})
	assert.ErrorContains(t, err, "run out of ports")
	_, err = cloud.AddDatacenter(datacenter.Config{Network: netlayer.Layer{Bandwidth: unit.Gbps, Topology: netlayer.Matrix{{0}}}})
	assert.ErrorContains(t, err, "only the internet")
	d, err := cloud.AddDatacenter(datacenter.Config{Network: small})
	require.NoError(t, err)
	assert.ErrorContains(t, d.AddHosts(3, host.Spec{Cores: 1, MIPS: 1, RAM: 1}), "room for 2 more")
}
