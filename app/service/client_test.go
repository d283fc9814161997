package service_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/app/internal/rig"
	"github.com/simcloudis/simcloud/app/service"
	"github.com/simcloudis/simcloud/dist"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

const (
	ms = time.Millisecond
	s  = time.Second
)

var toServer = service.Target{Name: "server"}

// taking is a server that takes so many milliseconds for a request.
func taking(millis unit.MI) service.Server { return service.Server{Work: dist.Constant(millis)} }

// run runs a client to its end, at which all its requests must have ended.
func run(t *testing.T, c *rig.Cloud, client service.Client) *service.Tally {
	client.Stats = new(service.Stats)
	p := c.Start("", client)
	c.Run()
	tally := &client.Stats.Total
	require.Equal(t, vm.AppCompleted, p.State(), "%v %v", p.Reason(), c.Waits())
	require.Equal(t, tally.Sent, tally.Completed+tally.Failed)
	return tally
}

type outcome struct {
	completed, failed, retries, timeouts int64
	max                                  time.Duration
}

func outcomeOf(t *service.Tally) outcome {
	return outcome{t.Completed, t.Failed, t.Retries, t.Timeouts, t.Max}
}

func TestWhenAClientSends(t *testing.T) {
	every, think := dist.Constant(100*ms), dist.Constant(80*ms)
	for _, x := range []struct {
		client service.Client
		sent   int64
		end    time.Duration
	}{
		{service.Client{Requests: 3}, 3, 30 * ms},
		{service.Client{Every: every, Requests: 3}, 3, 210 * ms},
		{service.Client{Every: every, For: s}, 10, 910 * ms},
		{service.Client{Users: 2, Think: think, For: s}, 20, 920 * ms},
		{service.Client{Users: 2, Think: think, Requests: 5}, 5, 210 * ms},
		{service.Client{Users: 9, Requests: 2}, 2, 20 * ms},
	} {
		c := rig.New(t, rig.Instant)
		c.Start("server", taking(10))
		x.client.Target = toServer
		assert.Equal(t, x.sent, run(t, c, x.client).Completed, x)
		assert.Equal(t, x.end, c.Now(), x)
	}
}

func TestARateCountsFromTheClientsStart(t *testing.T) {
	c, stats := rig.New(t, rig.Instant), new(service.Stats)
	c.Start("server", service.Server{})
	points := []service.Point{{At: s}, {At: s, Rate: 4000}, {At: 2 * s, Rate: 4000}, {At: 3 * s}}
	client := c.StartAt(2*s, "", service.Client{Target: toServer, Stats: stats, Rate: service.Rate{Points: points}})
	for _, want := range []float64{0, 0, 0, 4000, 2000, 0} {
		stats.Recent.Reset()
		c.RunUntil(c.Now() + s)
		assert.InDelta(t, want, stats.Recent.Sent, 4*math.Sqrt(want))
	}
	assert.Equal(t, vm.AppCompleted, client.State(), "the rate stays at 0")
}

func TestTimeoutsAndRetries(t *testing.T) {
	backoff := dist.Constant(5 * ms)
	for name, x := range map[string]struct {
		server   service.Server
		requests int
		target   service.Target
		want     outcome
	}{
		"in time":        {taking(10), 1, service.Target{Timeout: 11 * ms}, outcome{1, 0, 0, 0, 10 * ms}},
		"late replies":   {taking(10), 1, service.Target{Timeout: 4 * ms, Retries: 2, Backoff: backoff}, outcome{0, 1, 2, 3, 0}},
		"turned away":    {service.Server{Work: dist.Constant[unit.MI](12), Capacity: 1}, 2, service.Target{Retries: 9, Backoff: backoff}, outcome{2, 0, 3, 0, 27 * ms}},
		"wasted work":    {service.Server{Work: constant, Workers: 1}, 2, service.Target{Timeout: 16 * ms, Retries: 1}, outcome{2, 0, 1, 1, 30 * ms}},
		"dropped always": {taking(10), 1, service.Target{Name: "nobody", Timeout: s, Retries: 2}, outcome{0, 1, 2, 0, 0}},
	} {
		c := rig.New(t, rig.Instant)
		c.Start("server", x.server)
		if x.target.Name == "" {
			x.target.Name = "server"
		}
		assert.Equal(t, x.want, outcomeOf(run(t, c, service.Client{Target: x.target, Requests: x.requests})), name)
	}
}

func TestRequestsFailWithTheirClient(t *testing.T) {
	c, stats := rig.New(t, rig.Instant), new(service.Stats)
	c.Start("server", service.Server{Work: constant, Workers: 1})
	c.SignalAt(25*ms, c.Start("", service.Client{Target: toServer, Stats: stats, Requests: 5}).VM(), app.Stop)
	c.Run()
	assert.Equal(t, outcome{2, 3, 0, 0, 20 * ms}, outcomeOf(&stats.Total))
}

func TestNothingLoopsForEverAtOneInstant(t *testing.T) {
	calling := service.Server{Calls: []service.Call{{Target: toServer}}}
	for name, x := range map[string]struct {
		server service.Server
		client service.Client
	}{
		"answers":  {service.Server{}, service.Client{Target: toServer, Users: 2, For: s}},
		"drops":    {taking(1), service.Client{Target: service.Target{Name: "nobody"}, Users: 1}},
		"refusals": {service.Server{Work: constant, Capacity: 1}, service.Client{Target: toServer, Users: 2}},
		"retries":  {taking(1), service.Client{Target: service.Target{Name: "nobody", Retries: math.MaxInt}, Requests: 1}},
		"a circle": {calling, service.Client{Target: toServer, Requests: 1}},
	} {
		c := rig.New(t, rig.Instant)
		var reason error
		c.OnAppEnd(func(p *vm.Process) { reason = p.Reason() })
		c.Start("server", x.server)
		c.Start("", x.client)
		for reason == nil && c.Events() < 1e6 && c.Step() {
			require.Zero(t, c.Now(), name)
		}
		assert.Regexp(t, "at one instant|in a circle", reason, name)
	}

	c := rig.New(t, rig.Instant)
	c.Start("server", service.Server{Work: dist.Choice[unit.MI](0, 0, 1)})
	assert.InEpsilon(t, 3000, run(t, c, service.Client{Target: toServer, Users: 1, For: s}).Completed, 0.1, "some that take no time are no loop")
}

func TestASteadyRequestAllocatesNothing(t *testing.T) {
	for _, balance := range []service.Balance{service.RoundRobin, service.LeastConnections, service.Nearest} {
		c, group, stats := rig.New(t, netlayer.Layer{Bandwidth: unit.Gbps, Delay: ms}), service.NewGroup("web"), new(service.Stats)
		c.Start("db", service.Server{Work: constant, Workers: 1})
		c.Start("web", service.Server{Group: group, Calls: []service.Call{{Target: service.Target{Name: "db"}}}})
		c.Add(rig.Instant)
		c.Start("", service.Client{Target: service.Target{Group: group, Balance: balance, Timeout: s}, Stats: stats, Users: 4})
		assert.Zero(t, testing.AllocsPerRun(9, func() { c.RunUntil(c.Now() + 2*s) }))
		assert.InDelta(t, 2000, stats.Total.Completed, 2)
	}
}

func TestSettingsThatMakeNoSense(t *testing.T) {
	rated := func(period time.Duration, points ...service.Point) service.Client {
		return service.Client{Target: toServer, Rate: service.Rate{Points: points, Period: period}}
	}
	for want, a := range map[string]interface{ Validate() error }{
		"a name or a group": service.Client{Users: 1},
		"needs every":       service.Client{Target: toServer},
		"only one of":       service.Client{Target: toServer, Users: 1, Every: dist.Constant(s)},
		"can think":         service.Client{Target: toServer, Requests: 1, Think: dist.Constant(s)},
		"every must not":    service.Client{Target: toServer, Every: dist.Normal(s, s)},
		"way to balance":    service.Client{Target: service.Target{Name: "a", Balance: 9}, Users: 1},
		"go back":           rated(0, service.Point{At: s, Rate: 1}, service.Point{}),
		"within it":         rated(ms, service.Point{At: s, Rate: 1}),
		"never above 0":     rated(0, service.Point{}),
		"a rate must be":    rated(0, service.Point{Rate: unit.Frequency(math.NaN())}),
		"workers":           service.Server{Workers: -1},
		"work must not":     taking(-1),
		"call 1: a chance":  service.Server{Calls: []service.Call{{Target: toServer, Skip: 2}}},
	} {
		assert.ErrorContains(t, a.Validate(), want)
	}
}
