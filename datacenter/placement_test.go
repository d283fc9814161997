package datacenter_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/datacenter/placement"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/power"
	"github.com/simcloudis/simcloud/vm"
)

func TestFirstFitAndRoundRobin(t *testing.T) {
	for policy, want := range map[placement.Policy][]int{
		placement.FirstFit{}:   {0, 0, 2, 1, 2, -1, 2},
		placement.RoundRobin{}: {0, 1, 2, 0, 2, -1, 2},
	} {
		r := newRig(t, datacenter.Config{Placement: policy}, 2, 1, 4)
		var got []int
		for _, blocks := range []int{1, 1, 2, 1, 1, 2, 1} {
			got = append(got, where(r.ask(blocks)...)...)
		}
		assert.Equal(t, want, got, "%T", policy)
	}
}

func TestRandomIsUniform(t *testing.T) {
	const hosts, draws = 400, 4000
	// With four, guessing fails 45% of the time. They are bunched, which would
	// show a policy that takes the next fit after a guess.
	for _, c := range []struct {
		fitting  []int
		critical float64 // of chi-square at 0.1%
	}{{[]int{0, 1, 2, 399}, 16.27}, {[]int{5, 6, 7, 8, 9, 10, 11, 12, 13, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 300, 301}, 45.31}} {
		sizes, counts := slices.Repeat([]int{1}, hosts), map[int]float64{}
		for _, i := range c.fitting {
			sizes[i] = 2
		}
		tally := placement.Func(func(v *vm.VM, hosts placement.Hosts) *host.Host {
			for range draws {
				counts[int(placement.Random{}.Place(v, hosts).Address().B)-1]++
			}
			return nil
		})
		newRig(t, datacenter.Config{Placement: tally}, sizes...).ask(2)

		expected, chiSquare := draws/float64(len(c.fitting)), 0.0
		for _, i := range c.fitting {
			chiSquare += (counts[i] - expected) * (counts[i] - expected) / expected
		}
		assert.Len(t, counts, len(c.fitting))
		assert.Less(t, chiSquare, c.critical)
	}
}

// The index must hear of every gain of room, also of those that plans bring.
func TestFittingMatchesAScanWhilePlansRun(t *testing.T) {
	scan := placement.Func(func(v *vm.VM, hosts placement.Hosts) *host.Host {
		var want []*host.Host
		for i := range hosts.Len() {
			if hosts.Fits(i) {
				want = append(want, hosts.At(i))
			}
		}
		if !slices.Equal(want, slices.Collect(hosts.Fitting())) {
			t.Fatalf("the index misses a host for %s", v.Name())
		}
		return placement.Random{}.Place(v, hosts)
	})
	churn(t, datacenter.Config{Placement: scan})
}

// A ranking must hear of every change. Behind a wrapper, a policy has none.
func TestRankingsMatchAScan(t *testing.T) {
	for _, policy := range []placement.Policy{placement.BestFit{}, placement.WorstFit{By: placement.CPU}, placement.PowerAware{}} {
		both := placement.Func(func(v *vm.VM, hosts placement.Hosts) *host.Host {
			h := policy.Place(v, hosts)
			if h != policy.Place(v, struct{ placement.Hosts }{hosts}) {
				t.Fatalf("%T: the ranking and the scan differ for %s", policy, v.Name())
			}
			return h
		})
		churn(t, datacenter.Config{Placement: both, OnDemand: true, Linger: time.Second})
		churn(t, datacenter.Config{Placement: both, FollowQueue: true})
	}
}

// churn creates, moves and resizes VMs, and adds, switches and breaks hosts.
func churn(t *testing.T, config datacenter.Config) {
	t.Helper()
	const hosts = 24
	r := newRig(t, config, slices.Repeat([]int{4}, hosts)...)
	random := r.engine.Stream("test")
	for step := range 6000 {
		vms := slices.Collect(r.cloud.VMs())
		switch choice := random.IntN(10); {
		case step%1000 == 500:
			spec := host.Spec{Cores: 4, MIPS: 1000, RAM: sized(5)[0].RAM, Power: power.Linear{Idle: 50, Max: 90}, Boot: host.Transition{Time: time.Second}}
			assert.NoError(t, r.AddHosts(2, spec))
		case step%50 == 0:
			at := r.Hosts()[random.IntN(len(r.Hosts()))].Address()
			assert.NoError(t, r.SetFailed(at, true))
			r.engine.After(3*time.Second, func() { assert.NoError(t, r.SetFailed(at, false)) })
		case step%20 == 1:
			assert.NoError(t, r.PowerOn(r.Hosts()[random.IntN(len(r.Hosts()))].Address()))
		case step%20 == 2 && len(vms) > 0:
			_ = r.Resize(vms[random.IntN(len(vms))], vm.Size{VCPUs: 1 + random.IntN(2), RAM: sized(1 + random.IntN(3))[0].RAM}) // it may be refused
		case choice < 6 || len(vms) < 8:
			_, err := r.Create(vm.Spec{RAM: sized(1 + random.IntN(3))[0].RAM, Lifetime: 20 * time.Second})
			assert.NoError(t, err)
		case choice < 8:
			assert.NoError(t, r.Migrate(vms[random.IntN(len(vms))], r.Hosts()[random.IntN(hosts)].Address(), nil))
		case choice < 9:
			var targets []int
			random.Shuffle(len(vms), func(i, j int) { vms[i], vms[j] = vms[j], vms[i] })
			for range 8 {
				targets = append(targets, random.IntN(hosts))
			}
			r.plan(vms[:8], targets...)
		default:
			r.engine.RunUntil(r.engine.Now() + 2*time.Second)
		}
	}
}
