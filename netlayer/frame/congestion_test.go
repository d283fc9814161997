package frame

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const ms = time.Millisecond

// avoid acknowledges a window's segments one by one, for so many round trips.
func avoid(c Control, w *Window, now *time.Duration, rtt time.Duration, rounds int) {
	for end := *now + time.Duration(rounds)*rtt; *now < end; {
		*now += time.Duration(float64(rtt) / w.Size)
		c.Acked(w, Acked{Now: *now, RTT: rtt, Segments: 1, Avoiding: true})
	}
}

func TestCUBICOnShortPathsAndAfterIdling(t *testing.T) {
	c, now := CUBIC(), time.Duration(0)
	w := Window{Size: c.Reduce(Window{Size: 100}, Loss)}
	avoid(c, &w, &now, ms, 40)
	assert.InDelta(t, 70+40*3*0.3/1.7, w.Size, 0.5, "the Reno-friendly rate")
	avoid(c, &w, &now, ms, 400)
	require.Greater(t, w.Size, 400.0)

	w.Size = 10
	c.Acked(&w, Acked{Now: now, RTT: ms, Segments: 1})
	w.Size = 70
	avoid(c, &w, &now, ms, 1)
	assert.InDelta(t, 70, w.Size, 2, "the window of before the pause came back at once")
}

// Below the last plateau, the next is (1 + β) / 2 of the window.
func TestCUBICConvergesFast(t *testing.T) {
	c, now := CUBIC(), time.Duration(0)
	c.Reduce(Window{Size: 1000}, Loss)
	w := Window{Size: c.Reduce(Window{Size: 800}, Loss)}
	avoid(c, &w, &now, 100*ms, int(10*math.Cbrt((680-560)/0.4)))
	assert.InDelta(t, 680, w.Size, 1)
}

// RFC 8257: from 1, alpha moves a sixteenth of the way to the marked share in each round.
func TestDCTCPsAlpha(t *testing.T) {
	c, w := DCTCP(), Window{Size: 100}
	for round := 1.0; round <= 50; round++ {
		c.Acked(&w, Acked{Segments: 25, Echo: true})
		c.Acked(&w, Acked{Segments: 75, RoundEnded: true})
		alpha := 0.25 + 0.75*math.Pow(15.0/16, round)
		require.InDelta(t, 100*(1-alpha/2), c.Reduce(w, Echo), 1e-9)
	}
	assert.InDelta(t, 50, c.Reduce(w, Loss), 0)
}
