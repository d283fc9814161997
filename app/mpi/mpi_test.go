package mpi_test

import (
	"fmt"
	"math/bits"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/app/internal/rig"
	"github.com/simcloudis/simcloud/app/mpi"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// The ranks are on a star, where a message takes alpha, and beta for each byte.
const (
	alpha, beta = time.Millisecond, time.Microsecond
	letters     = "abcdefghi"
)

func newStar(t *testing.T) *rig.Cloud {
	return rig.New(t, netlayer.Layer{Bandwidth: unit.MBPerSecond, Delay: alpha})
}

func newGroup(t *testing.T, ranks int) *mpi.Group {
	var names []string
	for _, letter := range letters[:ranks] {
		names = append(names, string(letter))
	}
	g, err := mpi.NewGroup(names...)
	require.NoError(t, err)
	return g
}

// run returns the cloud once all ranks have completed.
func run(t *testing.T, ranks int, a app.App) *rig.Cloud {
	c := newStar(t)
	c.OnAppEnd(func(p *vm.Process) { assert.NoError(t, p.Reason()) })
	for rank := range ranks {
		c.Start(letters[rank:rank+1], a)
	}
	c.Run()
	require.EqualValues(t, ranks, c.Totals().VMs.Tasks.Completed, c.Waits())
	require.Zero(t, c.Totals().Packets.Dropped)
	return c
}

func runEach(t *testing.T, ranks int, f func(*app.Process, *mpi.Comm)) {
	g := newGroup(t, ranks)
	run(t, ranks, app.Program(func(p *app.Process) error {
		c, err := g.Join(p)
		if err == nil {
			f(p, c)
		}
		return err
	}))
}

func concatenate(a, b any) any { return fmt.Sprint(a, b) }

// equals returns a check of a collective's results.
func equals[T any](t *testing.T, want T) func(T, error) {
	return func(got T, err error) {
		t.Helper()
		assert.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestValues(t *testing.T) {
	for n := 1; n <= len(letters); n++ {
		runEach(t, n, func(p *app.Process, c *mpi.Comm) {
			dawdle := func() { p.Sleep(time.Duration(p.Rand().IntN(20)) * alpha) }
			var mine, theirs []any
			for root := range n {
				dawdle()
				equals[any](t, letters[root:root+1])(c.Broadcast(root, 100, p.Name()))
				var whole any
				if root == c.Rank() {
					whole = letters[root:n] + letters[:root]
				}
				dawdle()
				equals(t, whole)(c.Reduce(root, 100, p.Name(), concatenate))
				mine, theirs = append(mine, [2]int{c.Rank(), root}), append(theirs, [2]int{root, c.Rank()})
			}
			equals[any](t, letters[:n])(c.AllReduce(100, p.Name(), concatenate))
			dawdle()
			equals(t, theirs)(c.AllToAll(100, mine))
			equals(t, []any{(c.Rank() + n - 1) % n, (c.Rank() + 1) % n})(c.Halo([]int{n}, 100, c.Rank()))
		})
	}
}

func TestHaloOnAGrid(t *testing.T) {
	runEach(t, 8, func(_ *app.Process, c *mpi.Comm) {
		x, y := c.Rank()%4, c.Rank()/4
		equals(t, []any{4*y + (x+3)%4, 4*y + (x+1)%4, c.Rank(), c.Rank(), 4*(1-y) + x, 4*(1-y) + x})(c.Halo([]int{4, 1, 2}, 100, c.Rank()))
	})
}

func TestNobodyLeavesABarrierEarly(t *testing.T) {
	for n := 1; n <= len(letters); n++ {
		for late := range n {
			runEach(t, n, func(p *app.Process, c *mpi.Comm) {
				if c.Rank() == late {
					p.Sleep(time.Second)
				}
				assert.NoError(t, c.Barrier())
				assert.GreaterOrEqual(t, p.Now(), time.Second)
			})
		}
	}
}

// The times are those of the usual alpha-beta cost model.
func TestTimeAndBytes(t *testing.T) {
	const size = 2520 * 4 // which any number of ranks divides
	for ranks := 1; ranks <= len(letters); ranks++ {
		n, log, message := time.Duration(ranks), time.Duration(bits.Len(uint(ranks-1))), alpha+size*beta
		for pattern, want := range map[mpi.Pattern]struct {
			applies     bool
			time, bytes time.Duration
		}{
			mpi.PingPong:      {n%2 == 0, 2 * message, n * size},
			mpi.Barrier:       {true, log * alpha, 0},
			mpi.Broadcast:     {true, log * message, (n - 1) * size},
			mpi.Reduce:        {n&(n-1) == 0, log * message, (n - 1) * size},
			mpi.RingAllReduce: {true, 2 * (n - 1) * (alpha + size/n*beta), 2 * (n - 1) * size},
			mpi.AllToAll:      {true, (n - 1) * message, n * (n - 1) * size},
			mpi.HaloExchange:  {n > 1, alpha + 2*size*beta, 2 * n * size},
		} {
			if want.applies {
				c := run(t, ranks, mpi.Kernel{Group: newGroup(t, ranks), Pattern: pattern, Size: size, Work: 7})
				assert.Equal(t, 7*time.Millisecond+want.time, c.Now(), "%s of %d", pattern, ranks)
				assert.EqualValues(t, want.bytes, c.Network().Traffic().In(netlayer.HostLayer), "%s of %d", pattern, ranks)
			}
		}
	}
	c := run(t, 3, mpi.Kernel{Group: newGroup(t, 3), Pattern: mpi.Reduce, Size: size})
	assert.Equal(t, alpha+2*size*beta, c.Now(), "two leaves share the root's port")
	c = run(t, 7, mpi.Kernel{Group: newGroup(t, 7), Pattern: mpi.RingAllReduce, Size: 100, Iterations: 5})
	assert.EqualValues(t, 5*2*6*100, c.Network().Traffic().In(netlayer.HostLayer), "uneven chunks")
}

// A slow rank falls far behind in the patterns that let the others run on.
func TestAKernelTakesAsLongAsAComm(t *testing.T) {
	const size, iterations = 1001, 20
	collectives := map[mpi.Pattern]func(*mpi.Comm) (any, error){
		mpi.PingPong:      func(c *mpi.Comm) (any, error) { return nil, c.PingPong(size) },
		mpi.Barrier:       func(c *mpi.Comm) (any, error) { return nil, c.Barrier() },
		mpi.Broadcast:     func(c *mpi.Comm) (any, error) { return c.Broadcast(0, size, nil) },
		mpi.Reduce:        func(c *mpi.Comm) (any, error) { return c.Reduce(0, size, nil, nil) },
		mpi.RingAllReduce: func(c *mpi.Comm) (any, error) { return c.AllReduce(size, nil, nil) },
		mpi.AllToAll:      func(c *mpi.Comm) (any, error) { return c.AllToAll(size, nil) },
		mpi.HaloExchange:  func(c *mpi.Comm) (any, error) { return c.Halo([]int{c.Size()}, size, nil) },
	}
	for pattern, collective := range collectives {
		for ranks := 1; ranks <= len(letters); ranks++ {
			if pattern == mpi.PingPong && ranks%2 == 1 {
				continue
			}
			g := newGroup(t, ranks)
			// ends makes a kernel of every so many ranks, and a program of the others.
			ends := func(slow, every int) map[string]time.Duration {
				c, at := newStar(t), map[string]time.Duration{}
				c.OnAppEnd(func(p *vm.Process) {
					assert.NoError(t, p.Reason())
					at[p.Name()] = c.Now()
				})
				for rank := range ranks {
					work := unit.MI(rank) / 7
					if rank == slow {
						work = 50
					}
					var a app.App = mpi.Kernel{Group: g, Pattern: pattern, Size: size, Iterations: iterations, Work: work}
					if (rank+1)%every != 0 {
						a = repeat(g, iterations, work, collective)
					}
					c.Start(letters[rank:rank+1], a)
				}
				c.Run()
				require.Len(t, at, ranks, c.Waits())
				return at
			}
			for _, slow := range []int{0, ranks - 1} {
				programs := ends(slow, len(letters)+1)
				assert.Equal(t, programs, ends(slow, 1), "%s of %d", pattern, ranks)
				assert.Equal(t, programs, ends(slow, 2), "%s of %d, mixed", pattern, ranks)
			}
		}
	}
}

func repeat(g *mpi.Group, times int, work unit.MI, collective func(*mpi.Comm) (any, error)) app.Program {
	return func(p *app.Process) error {
		c, err := g.Join(p)
		for i := 0; i < times && err == nil; i++ {
			if work > 0 {
				p.Compute(work, 1)
			}
			_, err = collective(c)
		}
		return err
	}
}

// A million messages between 500 pairs, with the ranks as callbacks and as coroutines.
func BenchmarkPingPong(b *testing.B) {
	const ranks, iterations = 1000, 1000
	var names []string
	for rank := range ranks {
		names = append(names, strconv.Itoa(rank))
	}
	g, err := mpi.NewGroup(names...)
	require.NoError(b, err)
	program := func(p *app.Process) error {
		c, err := g.Join(p)
		for i := 0; i < iterations && err == nil; i++ {
			err = c.PingPong(unit.KB)
		}
		return err
	}
	for name, rank := range map[string]app.App{
		"kernel": mpi.Kernel{Group: g, Pattern: mpi.PingPong, Size: unit.KB, Iterations: iterations}, "program": app.Program(program),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c := rig.New(b, netlayer.Layer{Bandwidth: unit.Gbps, Delay: 100 * time.Microsecond})
				for _, name := range names {
					c.Create(vm.Spec{MIPS: 1, Apps: []vm.App{{Name: name, App: rank}}}) // so small that all fit at once
				}
				c.Run()
				require.EqualValues(b, ranks, c.Totals().VMs.Tasks.Completed)
			}
		})
	}
}

// The root runs ahead, so the other rank has almost all its messages waiting.
func BenchmarkASlowRank(b *testing.B) {
	c := rig.New(b, rig.Instant)
	g, err := mpi.NewGroup("root", "slow")
	require.NoError(b, err)
	c.Start("root", mpi.Kernel{Group: g, Pattern: mpi.Broadcast, Iterations: b.N})
	c.Start("slow", mpi.Kernel{Group: g, Pattern: mpi.Broadcast, Iterations: b.N, Work: 1})
	c.Run()
	require.EqualValues(b, 2, c.Totals().VMs.Tasks.Completed)
}

func TestMessagesDoNotMix(t *testing.T) {
	pair := newGroup(t, 2)
	runEach(t, 3, func(p *app.Process, c *mpi.Comm) {
		next, previous := (c.Rank()+1)%3, (c.Rank()+2)%3
		anything := p.StartReceive(app.Match{})
		for i, size := range []unit.Bytes{unit.MB, unit.KB, 0} {
			_, err := c.StartSend(next, i, size, i)
			assert.NoError(t, err)
		}
		// The two ranks of a second group start it and the first in opposite orders.
		broadcasts := []func(){func() { equals[any](t, "all")(c.Broadcast(0, 0, "all")) }}
		if two, err := pair.Join(p); err == nil {
			broadcasts = append(broadcasts, func() { equals[any](t, "two")(two.Broadcast(0, 0, "two")) })
			broadcasts[0], broadcasts[c.Rank()] = broadcasts[c.Rank()], broadcasts[0]
		}
		for _, broadcast := range broadcasts {
			broadcast()
		}
		m, err := anything.Wait()
		equals[any](t, 0)(m.Payload, err)
		equals[any](t, 2)(c.Receive(previous, 2))
		assert.NoError(t, c.Barrier())
		equals[any](t, 1)(c.Receive(previous, 0))
	})
}

func TestAMissingRank(t *testing.T) {
	c, g := newStar(t), newGroup(t, 3)
	sender := c.Start("a", mpi.Kernel{Group: g, Pattern: mpi.Broadcast})
	c.Start("b", mpi.Kernel{Group: g, Pattern: mpi.Broadcast})
	stranger := c.Start("z", mpi.Kernel{Group: g, Pattern: mpi.Broadcast})
	c.Run()
	assert.ErrorContains(t, sender.Reason(), "a message to c was dropped")
	assert.ErrorContains(t, stranger.Reason(), "not in the group")
	assert.Equal(t, []internet.Wait{{Name: "b", For: "a message from a"}}, c.Waits())
}

func TestWhatMakesNoSense(t *testing.T) {
	failed := func(_ any, err error) { assert.Error(t, err) }
	for _, names := range [][]string{nil, {""}, {"a", "a"}} {
		failed(mpi.NewGroup(names...))
	}
	runEach(t, 2, func(_ *app.Process, c *mpi.Comm) {
		failed(c.Broadcast(2, 0, nil))
		failed(c.Reduce(-1, 0, nil, nil))
		failed(c.AllToAll(0, []any{1}))
		failed(c.Halo([]int{-1, -2}, 0, nil))
		failed(c.Receive(0, -1))
		failed(nil, c.Send(2, 0, 0, nil))
	})
	g := newGroup(t, 3)
	for _, k := range []mpi.Kernel{
		{Pattern: mpi.Barrier}, {Group: g}, {Group: g, Pattern: mpi.PingPong}, {Group: g, Pattern: mpi.Reduce, Size: -1},
		{Group: g, Pattern: mpi.Reduce, Work: -1}, {Group: g, Pattern: mpi.Reduce, Grid: []int{3}}, {Group: g, Pattern: mpi.HaloExchange, Grid: []int{2, 2}},
	} {
		assert.Error(t, k.Validate(), k)
	}
}
