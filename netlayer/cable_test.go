package netlayer

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/internal/wiring"
	"github.com/simcloudis/simcloud/unit"
)

func (f *fixture) port(member string) Cable {
	cable, err := f.Port(f.address(member))
	require.NoError(f.t, err)
	return cable
}

func TestChangingALinkUnderAPacket(t *testing.T) {
	oneSpine := LeafSpine{HostsPerRack: 2, Spines: 1, Uplink: 4 * unit.MBPerSecond}
	thinTree := FatTree{Ports: 2, HostsPerRack: 8, Uplink: 4 * unit.MBPerSecond}
	plain := func() *fixture { return newFixture(t, Flow, nil) }
	fabric := func(topology Topology) func() *fixture {
		return func() *fixture { return newFabric(t, 1, topology) }
	}
	internet := func(topology Topology) func() *fixture {
		return func() *fixture { return newInternet(t, topology) }
	}
	for _, c := range []struct {
		new         func() *fixture
		from, to    string
		link        []string      // a port, or an owner and two switches
		send, other time.Duration // for 1 MB, and the delay that is not this link's
	}{
		{plain, "1.1.1.1", "1.1.2.1", []string{"1.1.2.0"}, inner, innerDelay / 2},
		{plain, "1.1.0.0", "1.2.0.0", []string{"1.1.0.0"}, local, localDelay / 2},
		{plain, "1.0.0.0", "2.0.0.0", []string{"2.0.0.0"}, wide, wideDelay / 2},
		{fabric(Tree{2, oneSpine.Uplink}), "1.1.0.0", "1.3.0.0", []string{"1", "core-1", "rack-2"}, 250 * ms, 2 * localDelay},
		{fabric(oneSpine), "1.1.0.0", "1.3.0.0", []string{"1", "leaf-1", "spine-1"}, 250 * ms, 2 * localDelay},
		{fabric(thinTree), "1.1.0.0", "1.9.0.0", []string{"1", "edge-2", "agg-2"}, 250 * ms, 4 * localDelay},
		{fabric(thinTree), "1.1.0.0", "1.9.0.0", []string{"1", "agg-1", "core-1"}, 250 * ms, 4 * localDelay},
		{internet(Matrix{{0, 90 * ms}, {90 * ms, 0}}), "1.0.0.0", "2.0.0.0", []string{"2.0.0.0"}, wide, 90 * ms},
		{internet(triangle), "1.0.0.0", "2.0.0.0", []string{"", "b", "a"}, wide, 20 * ms},
	} {
		for _, packets := range []time.Duration{1, 2} { // one alone takes a short cut in the solver
			f := c.new()
			var cable Cable
			if len(c.link) == 1 {
				cable = f.port(c.link[0])
			} else {
				cable = f.between(address.Address{A: uint32(len(c.link[0]))}, c.link[1], c.link[2])
			}
			var p *fate
			for range packets {
				p = f.send(c.from, c.to, unit.MB/unit.Bytes(packets))
			}
			f.engine.RunUntil(c.send / 2)
			require.NoError(t, cable.SetBandwidth(0))
			f.engine.Run()
			assert.Equal(t, unit.MB/2/unit.Bytes(packets), p.Departed(), c.link)

			f.engine.RunUntil(time.Minute)
			require.NoError(t, cable.SetBandwidth(100*unit.KBPerSecond))
			require.NoError(t, cable.SetDelay(7*ms))
			sent := time.Minute + 5*time.Second
			f.engine.RunUntil(sent)
			require.NoError(t, cable.SetDelay(ms), "too late for this one")
			assert.Equal(t, sent+7*ms+c.other, f.delivery(p), c.link)
			assert.Equal(t, time.Second+ms+c.other, f.trip(c.to, c.from, 100*unit.KB), "the way back of %v", c.link)
		}
	}
}

func TestAPacketWaitsAtALinkThatIsCut(t *testing.T) {
	inBothModels(t, "", func(t *testing.T, f *fixture) {
		require.NoError(t, f.port("1.2.0.0").SetBandwidth(0))
		stuck := f.send("1.1.0.0", "1.2.0.0", unit.MB)
		assert.Equal(t, local+localDelay, f.trip("1.1.0.0", "1.3.0.0", unit.MB), "and takes nothing from others")
		f.engine.RunUntil(time.Second)
		require.NoError(t, f.port("1.2.0.0").SetBandwidth(unit.GBPerSecond))
		assert.Equal(t, time.Second+local+localDelay, f.delivery(stuck), "the other port limits it")
	})
}

func TestAPairOfAMatrixHasOnlyADelay(t *testing.T) {
	f := newInternet(t, latencies)
	pair, p := f.between(address.Address{}, "3.0.0.0", "1.0.0.0"), f.send("1.0.0.0", "3.0.0.0", unit.MB)
	assert.ErrorContains(t, pair.SetBandwidth(unit.Gbps), "only a delay")
	require.NoError(t, pair.SetDelay(5*ms))
	assert.Equal(t, wide+5*ms, f.delivery(p))
	assert.Equal(t, 5*ms, f.trip("3.0.0.0", "1.0.0.0", 0))
}

func TestLinksThatDoNotExist(t *testing.T) {
	for _, c := range []struct {
		topology   Topology
		a, b, want string
	}{
		{nil, "a", "b", "one switch"},
		{leafSpine, "leaf-3", "spine-4", ""},
		{leafSpine, "leaf-4", "spine-1", "no link joins"},
		{leafSpine, "leaf-1", "spine-5", "no link joins"},
		{leafSpine, "leaf-1", "leaf-2", "no link joins"},
		{leafSpine, "leaf-0", "spine-1", `"leaf-0" is not a switch's name; they are leaf-1, spine-1`},
		{fatTree4, "edge-3", "agg-4", ""},
		{fatTree4, "core-3", "agg-4", ""},
		{fatTree4, "edge-1", "agg-3", "no link joins"},
		{fatTree4, "agg-1", "core-3", "no link joins"},
		{fatTree4, "agg-5", "core-1", "no link joins"},
		{fatTree4, "edge-1", "core-1", "no link joins"},
		{latencies, "1.0.0.0", "4.0.0.0", "not a datacenter"},
		{latencies, "0.0.0.0", "1.0.0.0", "not a datacenter"},
		{latencies, "1.1.0.0", "2.0.0.0", "not a datacenter"},
		{latencies, "1.0.0.0", "1.0.0.0", "itself"},
		{triangle, "a", "z", `"z"`},
		{triangle, "a", "a", "no link joins"},
	} {
		if err := (Layer{Bandwidth: unit.Gbps, Delay: 0, Topology: c.topology}).CheckBetween(wiring.Key{}, 5, c.a, c.b); c.want == "" {
			assert.NoError(t, err, c)
		} else {
			assert.ErrorContains(t, err, c.want, c)
		}
	}
	f := newFixture(t, Flow, nil)
	for _, a := range []address.Address{{A: 9}, {A: 1, B: 1, C: 1, D: 1}} {
		_, err := f.Port(a)
		assert.ErrorContains(t, err, a.String())
		_, err = f.Between(a, "a", "b")
		assert.ErrorContains(t, err, "has no layer")
	}
	_, err := newInternet(t, triangle).Port(hostAt(0))
	assert.ErrorContains(t, err, "no port of its own")
	for _, rate := range []float64{-1, math.NaN(), math.Inf(1)} {
		assert.Error(t, f.port("1.0.0.0").SetBandwidth(unit.Rate(rate)))
	}
	assert.Error(t, f.port("1.0.0.0").SetDelay(-1))
}

func TestDelayIsWhatAnEmptyPacketTakes(t *testing.T) {
	inBothModels(t, "", func(t *testing.T, f *fixture) {
		f.move("2.1.1.0", "1.2.0.0")
		third := f.attach(f.Root()).Address().String()
		ends := []string{"1.0.0.0", "1.1.0.0", "1.1.1.1", "1.1.1.2", "1.2.1.0", "2.3.0.0", "2.1.1.1", third}
		for i := range len(ends) * len(ends) {
			from, to := ends[i/len(ends)], ends[i%len(ends)]
			delay, ok := f.Delay(f.address(from), f.address(to))
			assert.True(t, ok)
			assert.Equal(t, f.trip(from, to, 0), delay, "%s to %s", from, to)
		}
		_, ok := f.Delay(hostAt(1), hostAt(9))
		assert.False(t, ok)
	})
}
