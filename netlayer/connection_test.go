package netlayer

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/unit"
)

// stream sends packets on a new connection.
func (f *fixture) stream(from, to string, sizes ...unit.Bytes) (sent []*fate) {
	c := new(Connection)
	for _, size := range sizes {
		sent = append(sent, f.post(Packet{From: f.address(from), To: f.address(to), Size: size, Connection: c}))
	}
	return sent
}

func (f *fixture) deliveries(sent []*fate) (times []time.Duration) {
	for _, p := range sent {
		times = append(times, f.delivery(p))
	}
	return times
}

func TestAConnection(t *testing.T) {
	const delay, mb = localDelay + 2*innerDelay, unit.MB
	inBothModels(t, "is a pipeline at its slowest link's speed", func(t *testing.T, f *fixture) {
		sent := f.stream("1.1.1.1", "1.2.1.1", mb, mb, 0, mb)
		assert.Zero(t, sent[1].Departed())
		fill := f.pick(2*inner, 0) + delay
		assert.Equal(t, []time.Duration{local + fill, 2*local + fill, 2*local + fill, 3*local + fill}, f.deliveries(sent))
		assert.Equal(t, sent, f.received)
	})
	inBothModels(t, "takes one share", func(t *testing.T, f *fixture) {
		f.stream("1.1.1.1", "1.2.1.1", mb, mb, mb, mb)
		assert.Equal(t, 2*local+f.pick(2*inner, 0)+delay, f.delivery(f.send("1.1.2.1", "1.3.1.1", mb)))
	})
	inBothModels(t, "keeps order when the delay falls", func(t *testing.T, f *fixture) {
		sent := f.stream("1.0.0.0", "2.0.0.0", unit.KB, unit.KB)
		f.engine.RunUntil(ms + us)
		require.NoError(t, f.port("1.0.0.0").SetDelay(0))
		assert.Equal(t, []time.Duration{ms + wideDelay, ms + wideDelay}, f.deliveries(sent))
		assert.Equal(t, sent, f.received)
	})
	inBothModels(t, "keeps order across a hold and a move", func(t *testing.T, f *fixture) {
		f.nodes["2.1.1.0"].Hold()
		sent := f.stream("1.1.1.1", "2.1.1.1", mb, mb/2, 0)
		f.engine.RunUntil(1300 * ms)
		f.move("2.1.1.0", "1.1.0.0")
		sent = append(sent, f.post(Packet{From: f.address("1.1.1.1"), To: f.address("1.1.3.1"), Connection: sent[2].transit.Connection}))
		f.engine.Run()
		assert.Empty(t, f.received)
		f.nodes["2.1.1.0"].Release()
		f.engine.Run()
		assert.Equal(t, sent, f.received)
	})
	inBothModels(t, "goes on past what is cancelled or dropped", func(t *testing.T, f *fixture) {
		sent := f.stream("1.1.0.0", "1.2.0.0", mb, mb, -1, mb)
		f.engine.RunUntil(local / 2)
		sent[1].Cancel()
		sent[0].Cancel()
		assert.Equal(t, local/2+local+localDelay, f.delivery(sent[3]))
		assert.Equal(t, ErrBadPacket, sent[2].dropped)
	})
	inBothModels(t, "outlives its sender, but not its receiver", func(t *testing.T, f *fixture) {
		sent := f.stream("1.1.1.1", "1.1.2.1", mb, mb, mb, mb)
		f.nodes["1.1.1.0"].Detach()
		f.engine.RunUntil(2*inner + innerDelay)
		f.nodes["1.1.2.0"].Detach()
		f.engine.Run()
		assert.Equal(t, sent[:2], f.received)
		assert.Equal(t, Counts{Sent: 4, Delivered: 2, Dropped: 2}, f.Counts())
	})
}

func TestSendLater(t *testing.T) {
	inBothModels(t, "", func(t *testing.T, f *fixture) {
		var c Connection
		later := func(c *Connection) *fate {
			p := &fate{engine: f.engine}
			p.Ticket = f.SendLater(Packet{From: hostAt(1), Size: unit.MB, Connection: c, Sender: p})
			return p
		}
		first, second, never, cancelled := later(&c), later(&c), later(nil), later(nil)
		second.SendTo(hostAt(2))
		cancelled.Cancel()
		cancelled.SendTo(hostAt(2))
		f.engine.RunUntil(time.Second)
		assert.Equal(t, Counts{Sent: 4, Dropped: 1, InFlight: 3}, f.Counts())
		assert.Zero(t, f.Traffic().In(DatacenterLayer))

		never.SendTo(address.Address{})
		first.SendTo(hostAt(2))
		first.SendTo(hostAt(9)) // only the first counts
		assert.Equal(t, []time.Duration{time.Second + local + localDelay, time.Second + 2*local + localDelay}, f.deliveries([]*fate{first, second}))
		assert.Equal(t, ErrNoReceiver, never.dropped)
	})
}
