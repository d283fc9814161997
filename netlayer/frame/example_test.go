package frame_test

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/netlayer/frame"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
)

// fixedWindow is congestion control that keeps ten segments in flight.
type fixedWindow struct{}

func (fixedWindow) Acked(w *frame.Window, _ frame.Acked)      { *w = frame.Window{Size: 10, Threshold: 10} }
func (fixedWindow) Reduce(frame.Window, frame.Signal) float64 { return 10 }

type sink struct{ engine *sim.Engine }

func (s sink) Receive(p *netlayer.Packet) error {
	fmt.Println(p.Size, "after", s.engine.Now().Round(10*time.Millisecond))
	return nil
}

// A hundred segments, ten at a time, take a handshake and nine and a half round trips.
func Example() {
	engine := sim.New(1)
	network, err := netlayer.New(engine, netlayer.Frame, netlayer.Layer{Bandwidth: unit.Gbps, Delay: 50 * time.Millisecond})
	if err != nil {
		log.Fatal(err)
	}
	var a, b netlayer.Node
	err = errors.Join(
		network.ConfigureFrames(netlayer.FrameConfig{TCP: func() frame.Control { return fixedWindow{} }}),
		network.Root().Attach(&a, sink{engine}),
		network.Root().Attach(&b, sink{engine}),
	)
	if err != nil {
		log.Fatal(err)
	}
	network.Send(netlayer.Packet{From: a.Address(), To: b.Address(), Size: 100 * 1460 * unit.B})
	engine.Run()
	// Output: 146KB after 1.05s
}
