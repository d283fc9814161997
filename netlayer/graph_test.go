package netlayer

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/internal/wiring"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
)

// newInternet has as many bare datacenters as the topology has room for.
func newInternet(t *testing.T, topology Topology) *fixture {
	n, err := New(sim.New(1), Layered, Layer{Bandwidth: unit.MBPerSecond, Delay: wideDelay, Topology: topology})
	require.NoError(t, err)
	f := &fixture{Network: n, t: t, nodes: map[string]*Node{}}
	for n.Root().Vacancies() > 0 {
		f.attach(n.Root())
	}
	return f
}

func (f *fixture) between(owner address.Address, a, b string) Cable {
	cable, err := f.Between(owner, a, b)
	require.NoError(f.t, err)
	return cable
}

// trip returns how long one more packet takes.
func (f *fixture) trip(from, to string, size unit.Bytes) time.Duration {
	start := f.engine.Now()
	return f.delivery(f.send(from, to, size)) - start
}

var (
	triangle = Graph{
		Edges:  []Edge{{"a", "b", unit.MBPerSecond, 10 * ms}, {"c", "b", 2 * unit.MBPerSecond, 20 * ms}, {"a", "c", 4 * unit.MBPerSecond, 50 * ms}},
		Places: []string{"a", "c", "c"},
	}
	latencies = Matrix{{0, 1 * ms, 90 * ms}, {2 * ms, 0, 3 * ms}, {80 * ms, 4 * ms, 0}}
)

func TestAMatrix(t *testing.T) {
	f := newInternet(t, latencies)
	for pair := range 9 {
		if from, to := pair/3, pair%3; from != to {
			assert.Equal(t, wide+latencies[from][to], f.trip(fmt.Sprint(from+1, ".0.0.0"), fmt.Sprint(to+1, ".0.0.0"), unit.MB))
		}
	}
	f.send("1.0.0.0", "2.0.0.0", unit.MB)
	assert.Equal(t, 2*wide+90*ms, f.trip("1.0.0.0", "3.0.0.0", unit.MB), "both take the port")
}

func TestAGraph(t *testing.T) {
	f := newInternet(t, triangle)
	assert.Equal(t, 1030*ms, f.trip("1.0.0.0", "2.0.0.0", unit.MB), "by b, at the slower link's speed")
	assert.Zero(t, f.trip("2.0.0.0", "3.0.0.0", unit.MB))
	f.send("2.0.0.0", "1.0.0.0", unit.MB)
	assert.Equal(t, 1030*ms, f.trip("1.0.0.0", "3.0.0.0", unit.MB), "the two ways share nothing")
	assert.Equal(t, []int{0, 1}, triangle.UsedEdges(wiring.Key{}))

	start, early := f.engine.Now(), f.send("1.0.0.0", "2.0.0.0", unit.MB)
	require.NoError(t, f.between(address.Address{}, "b", "c").SetDelay(40*ms))
	assert.Equal(t, 300*ms, f.trip("1.0.0.0", "2.0.0.0", unit.MB), "of equal delays, the fewer links")
	assert.Equal(t, 1050*ms, early.at-start, "one that is under way keeps its path")
}

func TestGraphsAgainstFloydWarshall(t *testing.T) {
	type cost struct {
		delay time.Duration
		links int
	}
	const nodes = 7
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		var g Graph
		var ends [][2]int
		for i := range 2 * nodes { // a tree, and then any links: parallel ones and loops too
			a, b := random.IntN(nodes), random.IntN(nodes)
			if i < nodes {
				a, b, g.Places = i, random.IntN(max(i, 1)), append(g.Places, fmt.Sprint("n", i))
			}
			ends = append(ends, [2]int{min(a, b), max(a, b)})
			g.Edges = append(g.Edges, Edge{fmt.Sprint("n", a), fmt.Sprint("n", b), unit.Gbps, time.Duration(random.IntN(4)) * ms})
		}
		f := newInternet(t, g)
		for range 3 {
			var best [nodes][nodes]cost
			improve := func(a, b int, c cost) {
				if old := best[a][b]; a != b && (old.links == 0 || c.delay < old.delay || c.delay == old.delay && c.links < old.links) {
					best[a][b], best[b][a] = c, c
				}
			}
			for i, e := range ends {
				improve(e[0], e[1], cost{g.Edges[i].Delay, 1})
			}
			for i := range nodes * nodes * nodes {
				via, a, b := i/nodes/nodes, i/nodes%nodes, i%nodes
				if x, y := best[a][via], best[via][b]; x.links > 0 && y.links > 0 {
					improve(a, b, cost{x.delay + y.delay, x.links + y.links})
				}
			}
			for i := range nodes * nodes {
				a, b, before := i/nodes, i%nodes, f.linkBytes()
				delay, _ := f.Delay(address.Address{A: uint32(a + 1)}, address.Address{A: uint32(b + 1)})
				took := f.trip(fmt.Sprint(a+1, ".0.0.0"), fmt.Sprint(b+1, ".0.0.0"), 1)
				require.Equal(t, best[a][b], cost{delay, int(f.linkBytes() - before)}, "seed %d", seed)
				require.Equal(t, delay, took.Truncate(us))
			}
			changed, delay := random.IntN(len(ends)), time.Duration(random.IntN(9))*ms
			require.NoError(t, f.between(address.Address{}, g.Edges[changed].B, g.Edges[changed].A).SetDelay(delay))
			for i := range ends {
				if ends[i] == ends[changed] {
					g.Edges[i].Delay = delay
				}
			}
		}
	}
}

func (f *fixture) linkBytes() (sum float64) {
	for l := range f.Links() {
		sum += l.Bytes.Total()
	}
	return sum
}
