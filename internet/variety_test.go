package internet_test

import (
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/power"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// These give a troubled cloud every feature, and use each of them.

func (w *world) varyDatacenter(c *datacenter.Config) {
	m := &c.Migration
	m.Mode, m.AutoConverge = pick(w, migration.PreCopy, migration.PostCopy, migration.Hybrid, migration.Cold), w.oneIn(2)
	m.Rounds, m.FaultSlowdown, m.Bandwidth = pick(w, 1, 2, 6), pick[unit.Share](w, 0, 0.5, 1), pick(w, 0, 0, unit.Gbps/2)
	m.MaxRunning, m.MaxPerHost = pick(w, 0, 0, 1, 2), pick(w, 0, 0, 1)
	c.SmallestFirst, c.FollowQueue, c.Linger, c.Closed = w.oneIn(3), w.oneIn(4), pick(w, 0, w.span(3)), w.oneIn(12)
	c.Repository, c.SAN = pick(w, 0, unit.Gbps), pick(w, 0, unit.Gbps/2)
	c.Facility = pick(w, datacenter.Facility{}, datacenter.Facility{
		Switch: 40, SwitchPort: power.Linear{Idle: 1, Max: 3}, PUE: 1.4,
		Carbon: []datacenter.Intensity{{GramsPerKWh: 300}, {At: tick + w.span(horizon), GramsPerKWh: 50}},
	})
}

func (w *world) varyHost(s *host.Spec) {
	s.RAM += pick(w, 0, 3*block)
	s.Scheduler, s.DiskBandwidth = pick[host.Scheduler](w, nil, nil, host.SpaceShared{}), pick(w, 0, unit.Gbps, unit.Gbps/4)
	if w.oneIn(2) {
		s.DiskPower, s.PortPower = power.Linear{Idle: 4, Max: 9}, power.Linear{Idle: 1, Max: 2}
	}
	if w.oneIn(2) {
		s.Sleep = &host.Sleep{Power: 8, Enter: host.Transition{Time: w.span(0), Power: 70}, Wake: host.Transition{Time: w.span(0), Power: 90}}
	}
	if w.oneIn(2) {
		s.DVFS = host.DVFS{
			Levels: []host.Level{
				{Clock: 0.4, Power: power.Linear{Idle: 60, Max: 90}}, {Clock: 0.7, Power: power.Linear{Idle: 70, Max: 140}},
				{Clock: 1, Power: power.Linear{Idle: 80, Max: 250}},
			},
			Governor: pick[host.Governor](w, nil, host.Performance{}, host.Powersave{}, host.Conservative{Threshold: 0.9}),
			Dwell:    pick(w, 0, hop, tick),
		}
	}
}

func (w *world) varyVM(s *vm.Spec) {
	s.Weight, s.Cap, s.Bandwidth = pick(w, 0, 0, 2.5), pick[unit.Share](w, 0, 0, 0.6), pick(w, 0, 0, unit.Gbps/3)
	s.SAN, s.Image, s.Boot = w.oneIn(3), pick(w, 0, 0, block), pick(w, 0, 0, w.span(1))
	s.DirtyFollowsCPU, s.Stay, s.OnFailure = w.oneIn(2), w.oneIn(2), pick(w, vm.NoRecovery, vm.Restart, vm.RestartAnywhere)
	s.Scheduler = pick(w, nil, vm.SpaceShared)
	for i := range s.Apps {
		s.Apps[i].Weight, s.Apps[i].Cap = pick(w, 0, 0, 3.0), pick[unit.Share](w, 0, 0, 0.5)
		if w.oneIn(3) {
			s.Apps[i].App = w.storer()
		}
	}
}

func (w *world) storer() app.App {
	size := func() unit.Bytes { return pick(w, 0, block, 3*block) }
	return pick[app.App](w,
		app.Task{Work: 50, Input: size(), Read: size(), Write: size(), Output: size()},
		app.Script{Steps: []app.Step{{Read: size()}, {Compute: 20}, {Write: size()}}, Repeat: 3})
}

func (w *world) reserve(d *datacenter.Datacenter, r datacenter.Request) ([]*vm.VM, error) {
	reservation, err := d.Reserve(r, hop+w.span(4))
	require.NoError(w.t, err)
	for _, v := range reservation.VMs {
		w.unconfirmed[v.Name()] = true
	}
	w.Engine().After(w.span(3), func() {
		if reservation.Confirm() {
			for _, v := range reservation.VMs {
				require.Equal(w.t, vm.Starting, v.State())
				delete(w.unconfirmed, v.Name())
			}
		}
	})
	return reservation.VMs, nil
}

// manage gives an order about a VM, which is refused at once unless that has a host.
func (w *world) manage(v *vm.VM) {
	d := w.Datacenter(v.Datacenter())
	hosted := func(err error) {
		require.Equal(w.t, v.State().Ended() || v.Host().IsZero(), err != nil, "%v when %v", err, v.State())
	}
	switch apps := slices.Collect(v.Apps()); w.random.IntN(4) {
	case 0:
		w.hibernating[v] = true
		hosted(d.Hibernate(v))
		if !w.oneIn(5) {
			w.Engine().After(w.span(6), func() { _ = w.Signal(v, app.Resume) }) // it may have ended
		}
	case 1:
		hosted(d.Resize(v, vm.Size{VCPUs: pick(w, 1, 2, 4), MIPS: pick[unit.MIPS](w, 0, 500, 800), RAM: pick(w, block, 2*block, 4*block)}))
	case 2:
		if p, err := v.Launch(vm.App{At: pick(w, 0, hop), App: pick(w, w.storer(), w.app())}); err == nil {
			w.launched = append(w.launched, p)
		}
	default:
		if len(apps) == 0 {
			return
		}
		p := pick(w, apps...)
		hosted(d.SignalApp(p, pick(w, app.Suspend, app.Suspend, app.Stop)))
		if !w.oneIn(5) {
			w.Engine().After(w.span(3), func() { _ = w.Datacenter(v.Datacenter()).SignalApp(p, app.Resume) })
		}
	}
}

func (w *world) closeOrOpen() {
	d := pick(w, w.Datacenters()...)
	if w.oneIn(2) {
		d.Close()
	}
	if !w.oneIn(4) {
		w.Engine().After(pick(w, 0, w.span(4)), d.Open)
	}
}
