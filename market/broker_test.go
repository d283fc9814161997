package market_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/internal/wiring"
	"github.com/simcloudis/simcloud/market"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

var brokerPolicies = map[string]func() market.BrokerPolicy{"round-robin": market.RoundRobin, "greedy": market.Greedy, "queue": market.Queue}

func (z *bazaar) broker(config market.BrokerConfig, vms ...*vm.VM) *market.Broker {
	b, err := market.NewBroker(z.Cloud, config)
	require.NoError(z.t, err)
	b.Adopt(vms...)
	return b
}

// tasksOf returns the tasks t0, t1 and so on, which all come at once.
func tasksOf(works ...unit.MI) []market.Tasks {
	tasks := make([]market.Task, len(works))
	for i, work := range works {
		tasks[i] = market.Task{Name: "t" + strconv.Itoa(i), Task: app.Task{Work: work}}
	}
	return []market.Tasks{market.TaskList(tasks...)}
}

// planByHand returns when each task ends on VMs that run one at a time.
func planByHand(policy string, speeds, works []unit.MI) map[string]float64 {
	order := make([]int, len(works))
	for i := range order {
		order[i] = i
	}
	if policy == "greedy" {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(works[b], works[a]) })
	}
	free, finish := make([]float64, len(speeds)), map[string]float64{}
	for _, i := range order {
		end := func(v int) float64 { return free[v] + float64(works[i]/speeds[v]) }
		best := i % len(speeds)
		if policy != "round-robin" {
			best = 0
			for v := range speeds {
				if policy == "greedy" && end(v) < end(best) || policy == "queue" && free[v] < free[best] {
					best = v
				}
			}
		}
		free[best] = end(best)
		finish["t"+strconv.Itoa(i)] = free[best]
	}
	return finish
}

func TestPoliciesAgreeWithAPlanByHand(t *testing.T) {
	for name, policy := range brokerPolicies {
		for seed := range uint64(30) {
			random := rand.New(rand.NewPCG(seed, 0))
			speeds, works := make([]unit.MI, 1+random.IntN(7)), make([]unit.MI, 1+random.IntN(40))
			z := newBazaar(t)
			d := z.site(len(speeds), 1, datacenter.Config{})
			var vms []*vm.VM
			for i := range speeds {
				speeds[i] = unit.MI(300 + 211*random.IntN(3))
				vms = append(vms, z.create(d, vm.Spec{MIPS: unit.MIPS(speeds[i]), Scheduler: vm.SpaceShared}))
			}
			for i := range works {
				works[i] = unit.MI(1000 + 9000*random.Float64())
			}
			b := z.broker(market.BrokerConfig{Policy: policy(), Tasks: tasksOf(works...)}, vms...)
			z.run()
			want, sum := planByHand(name, speeds, works), 0.0
			require.InDeltaMapValues(t, want, z.finish, 1e-5, "%s, seed %d", name, seed)
			for _, finish := range want {
				sum += finish
			}
			assert.InDelta(t, sum, b.Totals().TurnaroundSeconds, 1e-4)
			for _, v := range vms { // each is ended when its last task is done
				ended, _ := v.Ended()
				assert.Equal(t, vm.Destroyed, v.State())
				if name != "queue" {
					assert.InDelta(t, float64(v.Work())/float64(v.CPU()), ended.Seconds(), 1e-5)
				}
			}
		}
	}
}

func TestTasksTravelInsideTheirVMsDatacenter(t *testing.T) {
	z := newBazaar(t)
	slow := datacenter.Config{Network: netlayer.Layer{Bandwidth: 1e18, Delay: ms}, HostNetwork: netlayer.Layer{Bandwidth: 1e18}}
	z.site(1, 1, slow)
	z.broker(market.BrokerConfig{Policy: market.Queue(), Tasks: tasksOf(1000, 1000)}, z.create(z.site(1, 1, slow), vm.Spec{}))
	z.run()
	// The order to start and the task take 1 ms each, as do the report and the next task.
	assert.Equal(t, map[string]float64{"t0": 1.002, "t1": 2.004}, z.finish)
}

func TestQueuePacksCoresAndPrefersEarlierGroups(t *testing.T) {
	z := newBazaar(t)
	d := z.site(2, 4, datacenter.Config{})
	task := func(name string, at time.Duration, cores int) market.Task {
		return market.Task{Name: name, At: at, Task: app.Task{Work: 10_000, Cores: cores}}
	}
	z.broker(market.BrokerConfig{Policy: market.Queue(), Groups: []string{"own", "hired"}, Tasks: []market.Tasks{market.TaskList(
		task("a", 0, 1), task("b", 0, 3), task("c", 0, 1), task("d", 0, 2), task("e", 0, 1), task("f", 0, app.AllCores), task("g", 99*s, 1),
	)}}, z.create(d, vm.Spec{Name: "hired", Group: "hired", VCPUs: 4}), z.create(d, vm.Spec{Name: "own", Group: "own", VCPUs: 2}))
	z.run()
	assert.Equal(t, map[string]float64{"a": 10, "b": 10, "c": 10, "d": 20, "e": 20, "f": 30, "g": 109}, z.finish)
	assert.Equal(t, map[string]string{"a": "own", "b": "hired", "c": "own", "d": "own", "e": "hired", "f": "own", "g": "own"}, z.ranOn)
}

func TestBrokerWaitsForBootingVMsButNotQueuedOnes(t *testing.T) {
	z := newBazaar(t)
	d := z.site(2, 1, datacenter.Config{Queue: true})
	queued := func() *vm.VM { return z.create(d, vm.Spec{}) }
	vms := []*vm.VM{z.create(d, vm.Spec{}), z.create(d, vm.Spec{Boot: 30 * s}), z.create(d, vm.Spec{VCPUs: 9}), queued()}
	z.broker(market.BrokerConfig{Tasks: tasksOf(1000, 2000)}, vms...)
	z.run()
	assert.Equal(t, map[string]float64{"t0": 31, "t1": 32}, z.finish)
	_, started := vms[3].Started()
	assert.False(t, started, "it is withdrawn")
	assert.Empty(t, z.Blocked())
}

func TestWideTasksWaitForALateVMOrAreRejected(t *testing.T) {
	for name, policy := range brokerPolicies {
		z := newBazaar(t)
		d := z.site(2, 4, datacenter.Config{})
		narrow := z.create(d, vm.Spec{})
		b := z.broker(market.BrokerConfig{Policy: policy(), VMs: 2, Tasks: []market.Tasks{market.TaskList(
			market.Task{Name: "huge", Task: app.Task{Work: 1000, Cores: 3}},
			market.Task{Name: "wide", Task: app.Task{Work: 1000, Cores: 2}},
			market.Task{Name: "senseless", Task: app.Task{Work: -1}},
			market.Task{Name: "plain", Task: app.Task{Work: 1000}},
		)}}, narrow)
		reasons := map[string]error{}
		b.OnGiveUp(func(task *market.Task, reason error) { reasons[task.Name] = reason })
		z.At(50*s, func() { b.Adopt(z.create(d, vm.Spec{VCPUs: 2})) })
		z.run()
		assert.Equal(t, map[string]float64{"plain": 1, "wide": 51}, z.finish, name)
		assert.ErrorIs(t, reasons["huge"], market.ErrTooWide)
		assert.ErrorContains(t, reasons["senseless"], "work")
		ended, _ := narrow.Ended()
		assert.InDelta(t, 1, ended.Seconds(), 1e-6)
	}
}

func TestLostTasks(t *testing.T) {
	// Three tasks of 10 s run on one VM, whose host fails at 15 s.
	for name, c := range map[string]struct {
		recovery         vm.Recovery
		retries          int
		finish           map[string]float64
		failed, rejected int64
	}{
		"nothing left":  {vm.NoRecovery, 0, map[string]float64{"t0": 10}, 1, 1},
		"nowhere to go": {vm.NoRecovery, 1, map[string]float64{"t0": 10}, 0, 2},
		"restarted":     {vm.Restart, 0, map[string]float64{"t0": 10, "t2": 25}, 1, 0},
		"run again":     {vm.Restart, 1, map[string]float64{"t0": 10, "t1": 25, "t2": 35}, 0, 0},
	} {
		z := newBazaar(t)
		d := z.site(2, 1, datacenter.Config{})
		v := z.create(d, vm.Spec{OnFailure: c.recovery})
		b := z.broker(market.BrokerConfig{Policy: market.Queue(), Retries: c.retries, Tasks: tasksOf(1e4, 1e4, 1e4)}, v)
		z.At(15*s, func() { require.NoError(t, d.SetFailed(v.Host(), true)) })
		z.run()
		assert.Equal(t, c.finish, z.finish, name)
		assert.Equal(t, []int64{c.failed, c.rejected, 0}, []int64{b.Totals().Failed, b.Totals().Rejected, b.Totals().Waiting()}, name)
		assert.Empty(t, slices.Collect(z.VMs()), name)
	}
}

func TestBrokerJoinsAndLeaves(t *testing.T) {
	z := newBazaar(t)
	v := z.create(z.site(1, 1, datacenter.Config{}), vm.Spec{})
	dismissed := 0
	b := z.broker(market.BrokerConfig{Policy: market.Queue(), At: 100 * s, Until: 115 * s, Dismissed: func() { dismissed++ },
		Tasks: append(tasksOf(1e4, 1e4, 1e4), market.TaskList(market.Task{At: time.Hour}))}, v)
	z.run()
	assert.Equal(t, map[string]float64{"t0": 110}, z.finish)
	got := b.Totals()
	assert.Equal(t, []int64{1, 1, 2, 0}, []int64{got.Completed, got.Failed, got.Withdrawn, got.Waiting()})
	assert.InDelta(t, 10, got.Makespan.Seconds(), 1e-6)
	assert.InDelta(t, 115, z.Now().Seconds(), 1e-6)
	assert.Equal(t, 1, dismissed)
}

func TestQueueDrawsTasksOnlyAsItNeedsThem(t *testing.T) {
	z := newBazaar(t)
	drawn := 0
	b := z.broker(market.BrokerConfig{Policy: market.Queue(), Tasks: []market.Tasks{{Count: 1000, Next: func() market.Task {
		drawn++
		return market.Task{Task: app.Task{Work: 1000}}
	}}}}, z.create(z.site(1, 1, datacenter.Config{}), vm.Spec{}))
	z.RunUntil(10500 * ms)
	assert.Equal(t, 10+1+2, drawn, "those that are done, one that runs, and two ahead")
	assert.EqualValues(t, 989, b.Totals().Waiting())
	assert.Len(t, slices.Collect(b.Leftovers(wiring.Key{})), 989)
}

func TestEveryTaskEndsOnceWhateverBefallsTheVMs(t *testing.T) {
	for name, policy := range brokerPolicies {
		for seed := range uint64(60) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) { torment(t, policy(), rand.New(rand.NewPCG(seed, 1))) })
		}
	}
}

func torment(t *testing.T, policy market.BrokerPolicy, random *rand.Rand) {
	z := newBazaar(t)
	slow := datacenter.Config{Network: netlayer.Layer{Bandwidth: 10 * unit.Gbps, Delay: 300 * ms}, Queue: random.IntN(2) == 0}
	sites := []*datacenter.Datacenter{z.site(3, 3, slow), z.site(3, 3, slow)}
	some := func() time.Duration { return time.Duration(random.IntN(600)) * 100 * ms }
	const count, machines = 40, 6
	var at time.Duration
	tasks := market.Tasks{Count: count, Next: func() market.Task {
		at += some() / 30
		return market.Task{At: at, Name: strconv.Itoa(random.Int()), Task: app.Task{Work: unit.MI(random.IntN(5000)), Cores: random.IntN(5) - 1}}
	}}
	b := z.broker(market.BrokerConfig{Policy: policy, VMs: machines, Retries: random.IntN(3), Until: some() * time.Duration(random.IntN(4)/3), Tasks: []market.Tasks{tasks}})
	for i := range machines {
		spec := vm.Spec{Name: strconv.Itoa(i), VCPUs: 1 + random.IntN(4), RAM: 100 * unit.MB, OnFailure: vm.Recovery(random.IntN(3)), Lifetime: some() * time.Duration(random.IntN(2))}
		z.At(some()/2, func() { b.Adopt(z.create(sites[i%2], spec)) })
	}
	for range 15 {
		z.At(some(), func() {
			d := sites[random.IntN(2)]
			h, v := d.Hosts()[random.IntN(3)].Address(), z.VM(strconv.Itoa(random.IntN(machines)))
			switch act := random.IntN(6); { // orders that come at the wrong time are refused
			case act == 0:
				part, _ := z.Part([]address.Address{h, h, d.Address()}[random.IntN(3)])
				_ = z.Fail(part, some()+1)
			case v == nil:
			case act == 1:
				_ = z.Datacenter(v.Datacenter()).Resize(v, vm.Size{VCPUs: 1 + random.IntN(3), RAM: 100 * unit.MB})
			case act == 2:
				_ = z.Datacenter(v.Datacenter()).Hibernate(v)
				z.After(10*s, func() { _ = z.Signal(v, app.Resume) })
			default:
				_ = z.Migrate(v, h, nil)
			}
		})
	}
	givenUp := int64(0)
	b.OnGiveUp(func(*market.Task, error) { givenUp++ })
	z.run()
	got, cloud := b.Totals(), z.Totals().VMs.Tasks
	assert.Equal(t, []int64{0, 0}, []int64{got.Waiting(), got.Running})
	assert.Equal(t, []int64{cloud.Completed, cloud.Failed}, []int64{got.Completed, got.Failed + got.Reruns})
	assert.EqualValues(t, count, int64(len(z.finish))+got.Failed+givenUp)
	assert.Empty(t, slices.Collect(z.VMs()))
}

func TestBrokerRefusesNonsense(t *testing.T) {
	z := newBazaar(t)
	for _, config := range []market.BrokerConfig{{Retries: -1}, {At: s, Until: s}, {Tasks: []market.Tasks{{Count: 1}}}} {
		_, err := market.NewBroker(z.Cloud, config)
		assert.Error(t, err)
	}
	_, err := market.NewBroker(nil, market.BrokerConfig{})
	assert.Error(t, err)
}

// BenchmarkBroker runs tasks of about a second, 900 a second, on 1000 VMs.
func BenchmarkBroker(b *testing.B) {
	for name, policy := range brokerPolicies {
		b.Run(name, func(b *testing.B) {
			z := newBazaar(b)
			d, random, i := z.site(1000, 1, datacenter.Config{}), z.Stream("work"), 0.0
			broker := z.broker(market.BrokerConfig{Policy: policy(), Tasks: []market.Tasks{{Count: b.N, Next: func() market.Task {
				i++
				return market.Task{At: sim.Seconds(i / 900), Task: app.Task{Work: unit.MI(500 + random.IntN(1000))}}
			}}}})
			for range 1000 {
				broker.Adopt(z.create(d, vm.Spec{}))
			}
			b.ReportAllocs()
			b.ResetTimer()
			z.Run()
			require.EqualValues(b, b.N, broker.Totals().Completed)
		})
	}
}
