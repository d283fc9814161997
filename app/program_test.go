package app_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/app/internal/rig"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

const (
	ms = time.Millisecond
	s  = time.Second
)

// stage runs programs that note what they see. A message between two takes 1 ms
// and 1 s for each MB.
type stage struct {
	*rig.Cloud
	t   *testing.T
	log []string
}

func newStage(t *testing.T) *stage {
	return &stage{Cloud: rig.New(t, netlayer.Layer{Bandwidth: unit.MBPerSecond, Delay: ms}), t: t}
}

func program(f func(*app.Process)) app.Program {
	return func(p *app.Process) error {
		f(p)
		return nil
	}
}

func (c *stage) start(name string, f func(*app.Process)) *vm.Process {
	return c.Start(name, program(f))
}

func (c *stage) note(what any) { c.log = append(c.log, fmt.Sprint(c.Now(), " ", what)) }

// got notes a payload or an error.
func (c *stage) got(m app.Message, err error) {
	if err != nil {
		c.note(err)
	} else {
		c.note(m.Payload)
	}
}

func (c *stage) expect(log ...string) {
	c.t.Helper()
	c.Run()
	assert.Equal(c.t, log, c.log)
}

func to(name string, tag int, payload any) app.Message {
	return app.Message{To: app.Named(name), Tag: tag, Payload: payload}
}

// echo answers each request after as many seconds as its tag says.
func echo(p *app.Process) {
	for {
		m, _ := p.Receive(app.Match{})
		p.Sleep(time.Duration(m.Tag) * s)
		p.Post(m.Reply(0, m.Payload))
	}
}

func TestWaitingForms(t *testing.T) {
	c := newStage(t)
	c.start("echo", echo)
	main := c.start("main", func(p *app.Process) {
		p.Sleep(s)
		c.note("slept")
		p.Compute(500, 2)
		c.note("computed")
		c.got(p.Call(to("echo", 1, "answer"), 0))
		c.note(p.Send(app.Message{To: app.Named("echo"), Size: unit.MB, Payload: "echoed"}))
		c.got(p.Receive(app.Match{Timeout: s}))
		c.got(p.Receive(app.Match{Timeout: s}))
		c.note(p.Send(to("nobody", 0, nil)))
		c.got(p.Call(to("nobody", 0, nil), s))
	})
	c.expect("1s slept", "2s computed", "3.002s answer", "4.003s <nil>", "4.004s echoed", "5.004s timed out",
		"5.004s "+netlayer.ErrNoReceiver.Error(), "5.004s "+netlayer.ErrNoReceiver.Error())
	assert.Equal(t, vm.AppCompleted, main.State())
}

func TestOperationsOverlap(t *testing.T) {
	c := newStage(t)
	c.start("echo", echo)
	c.start("main", func(p *app.Process) {
		ops := []*app.Op{
			p.StartSleep(5 * s), p.StartCompute(4000, 1), p.StartCall(to("echo", 3, nil), 0),
			p.StartReceive(app.Match{Tag: 9, Timeout: 2 * s}), p.StartSend(app.Message{To: app.Named("echo"), Size: unit.MB}),
		}
		for left := len(ops); left > 0; left-- {
			assert.False(t, ops[left-1].Done())
			c.note(p.WaitAny(ops[:left]...))
		}
		assert.Equal(t, app.ErrTimeout, p.WaitAll(ops...))
		assert.Equal(t, []int{0, -1, 0}, []int{p.WaitAny(ops...), p.WaitAny(), p.WaitAny(nil)})
		c.note(p.WaitAll(p.StartSleep(2*s), nil, p.StartSleep(s)))
	})
	c.expect("1.001s 4", "2s 3", "3.002s 2", "4s 1", "5s 0", "7s <nil>")
}

func TestMatching(t *testing.T) {
	c := newStage(t)
	for _, name := range []string{"a", "b"} {
		c.start(name, func(p *app.Process) {
			for _, tag := range []int{-1, 0, 1, 2} {
				p.Post(to("early", tag, fmt.Sprint(name, tag)))
				p.Post(to("late", tag, fmt.Sprint(name, tag)))
			}
		})
	}
	matches := []app.Match{{From: "b", Tag: 2}, {Tag: 1}, {From: "b"}, {}, {}, {Tag: -1}}
	c.start("early", func(p *app.Process) {
		var ops []*app.Op
		for _, match := range matches {
			ops = append(ops, p.StartReceive(match))
		}
		p.Sleep(s)
		for _, op := range ops {
			c.got(op.Wait())
		}
	})
	c.StartAt(2*s, "late", program(func(p *app.Process) {
		for _, match := range matches {
			m, _ := p.TryReceive(match)
			c.note(m.Payload)
		}
		_, ok := p.TryReceive(app.Match{From: "a"})
		assert.False(t, ok)
	}))
	c.expect("1s b2", "1s a1", "1s b0", "1s a0", "1s a2", "1s a-1", "2s b2", "2s a1", "2s b0", "2s a0", "2s a2", "2s a-1")
}

func TestALateReplyAnswersNothing(t *testing.T) {
	c := newStage(t)
	c.start("echo", echo)
	c.start("main", func(p *app.Process) {
		c.got(p.Call(to("echo", 2, "late"), s))
		c.got(p.Call(to("echo", 1, "second"), 0))
		c.got(p.Call(app.Message{To: app.Named("nobody's"), Size: unit.MB}, s))
		c.got(p.Call(app.Message{To: app.Named("echo"), Size: 2 * unit.MB}, s))
		c.got(p.Receive(app.Match{Timeout: 5 * s})) // the request's delivery must not end this
		p.Post(app.Message{To: app.Named("echo"), ID: 1, Payload: "by its own ID"})
		c.got(p.Receive(app.Match{}))
	})
	c.expect("1s timed out", "3.002s second", "3.002s "+netlayer.ErrNoReceiver.Error(), "4.002s timed out", "9.002s timed out", "9.004s by its own ID")
}

func TestCancel(t *testing.T) {
	c := newStage(t)
	c.start("echo", echo)
	main := c.start("main", func(p *app.Process) {
		ops := []*app.Op{
			p.StartSleep(time.Hour), p.StartCompute(9000, 1), p.StartReceive(app.Match{Timeout: time.Hour}),
			p.StartCall(to("echo", 2, "unwanted"), time.Hour), p.StartSend(app.Message{To: app.Named("echo"), Size: 3 * unit.MB, Payload: "sent"}),
		}
		p.Sleep(s)
		for _, op := range ops {
			op.Cancel()
			assert.Equal(t, app.ErrCancelled, p.WaitAll(op))
		}
		last := p.StartReceive(app.Match{})
		c.got(last.Wait())
		last.Cancel()
		c.got(last.Wait())

		nap := p.StartSleep(time.Hour)
		p.Context().After(s, nap.Cancel)
		c.got(nap.Wait())
	})
	c.expect("3.002s sent", "3.002s sent", "4.002s cancelled")
	assert.InDelta(t, 1000, float64(main.VM().Work()), 1e-6)
}

func TestNamesSurviveMigration(t *testing.T) {
	c := newStage(t)
	server := c.start("echo", echo)
	c.start("main", func(p *app.Process) {
		for range 2 {
			m, err := p.Call(to("echo", 1, nil), 0)
			assert.NoError(t, err)
			c.note(m.From.Address)
		}
	})
	c.At(1500*ms, func() { require.NoError(t, c.Migrate(server.VM(), c.Datacenters()[0].Hosts()[1].Address(), nil)) })
	c.expect("1.002s 1.1.1.1", "2.005s 1.2.1.1")
}

func TestMessagesWaitForWhatIsToCome(t *testing.T) {
	c := newStage(t)
	ask := func(name string, ram unit.Bytes) *vm.VM {
		return c.Create(vm.Spec{RAM: ram, Apps: []vm.App{{Name: name, App: program(echo)}}})
	}
	c.Expect(func(name string) bool { return name == "expected" || name == "rejected" })
	for _, name := range []string{"queued", "withdrawn", "expected", "rejected"} {
		c.start("for "+name, func(p *app.Process) { c.got(p.Call(to(name, 0, name), 0)) })
	}
	c.Create(vm.Spec{RAM: 60 * unit.GB, Lifetime: s})
	c.Create(vm.Spec{RAM: 60 * unit.GB})
	ask("queued", 60*unit.GB)
	c.SignalAt(2*s, ask("withdrawn", 60*unit.GB), app.Stop)
	c.At(3*s, func() { ask("expected", 0) })
	c.At(4*s, func() { ask("rejected", unit.TB) })
	c.expect("1.002s queued", "2s "+netlayer.ErrNoReceiver.Error(), "3.002s expected", "4s "+netlayer.ErrNoReceiver.Error())
}

func TestADeadlockSaysWhoWaitsForWhom(t *testing.T) {
	c := newStage(t)
	c.Expect(func(string) bool { return true })
	c.start("a", func(p *app.Process) { c.got(p.Receive(app.Match{From: "b", Tag: 7})) })
	c.start("b", func(p *app.Process) {
		p.WaitAny(p.StartCall(to("a", 1, nil), 0), p.StartReceive(app.Match{}))
	})
	c.start("c", func(p *app.Process) { c.note(p.Send(to("d", 0, nil))) })
	assert.Empty(t, c.Waits())
	c.expect()
	assert.Equal(t, []internet.Wait{
		{Name: "a", For: "a message with tag 7 from b"}, {Name: "b", For: "a reply from a or a message"}, {Name: "c", For: "its message to reach d"},
	}, c.Waits())
}

func TestASteadyProgramAllocatesNothing(t *testing.T) {
	c, rounds := newStage(t), 0
	c.start("echo", echo)
	c.start("main", func(p *app.Process) {
		for ; ; rounds++ {
			_ = p.Send(app.Message{To: app.Named("echo"), Size: unit.KB})
			_, _ = p.Receive(app.Match{From: "echo", Timeout: s})
			_, _ = p.Call(to("echo", 0, nil), s)
			p.Compute(1, 1)
			p.Sleep(4 * ms)
		}
	})
	assert.Zero(t, testing.AllocsPerRun(9, func() { c.RunUntil(c.Now() + 2*s) }))
	assert.Equal(t, 2000, rounds)
}
