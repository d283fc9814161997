package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/netlayer/frame"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
)

type sink struct{}

func (sink) Receive(*netlayer.Packet) error { return nil }

func hostAt(number uint32) address.Address { return at(1, number, 0, 0) }

// writeFrames captures packets that start at once in a star of 300 hosts.
func writeFrames(t *testing.T, config netlayer.FrameConfig, loss unit.Share, filter Filter, packets ...netlayer.Packet) ([]byte, netlayer.FrameCounts) {
	t.Helper()
	engine, layer := sim.New(1), netlayer.Layer{Bandwidth: unit.Gbps, Delay: 100 * time.Microsecond, Loss: loss}
	network, err := netlayer.New(engine, netlayer.Frame, layer)
	require.NoError(t, err)
	require.NoError(t, network.ConfigureFrames(config))
	var datacenter netlayer.Node
	require.NoError(t, network.Root().Attach(&datacenter, sink{}))
	require.NoError(t, network.Open(&datacenter, layer))
	for range 300 {
		require.NoError(t, datacenter.Attach(new(netlayer.Node), sink{}))
	}
	var file bytes.Buffer
	w, err := Start(&file, engine, network, filter)
	require.NoError(t, err)
	for _, p := range packets {
		network.Send(p)
	}
	engine.Run()
	require.NoError(t, w.Close())
	require.Empty(t, w.Unmatched())
	return file.Bytes(), network.FrameCounts()
}

func TestWiresharkFindsOurRetransmissions(t *testing.T) {
	t.Parallel()
	var packets []netlayer.Packet
	for i := range uint32(60) { // over IPv4 and IPv6, some as short as a keep-alive
		packets = append(packets, netlayer.Packet{From: hostAt(230 + i), To: hostAt(1), Size: []unit.Bytes{100 * unit.KB, 3000, 0}[i%3]})
	}
	packets = append(packets, netlayer.Packet{From: hostAt(2), To: hostAt(3), Size: 5000, UDP: true})
	for name, c := range map[string]struct {
		config netlayer.FrameConfig
		loss   unit.Share
	}{"overflow": {netlayer.FrameConfig{Queue: 16, Mark: 8, TCP: frame.DCTCP}, 0}, "loss": {netlayer.FrameConfig{}, 0.05}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file, counts := writeFrames(t, c.config, c.loss, Filter{}, packets...)
			require.Greater(t, counts.Retransmitted, int64(100))
			rows := tshark(t, file, c.loss > 0, "frame", "frame.number", "_ws.malformed", "tcp.analysis.lost_segment",
				"tcp.analysis.ack_lost_segment", "tcp.analysis.reused_ports",
				"tcp.analysis.retransmission", "tcp.analysis.out_of_order", "tcp.analysis.keep_alive")
			require.Len(t, rows, int(counts.Sent))
			var repeated int64
			for _, row := range rows {
				fields := strings.Split(row, "|")
				require.Empty(t, strings.Join(fields[1:5], ""), row)
				if strings.Join(fields[5:], "") != "" {
					repeated++
				}
			}
			assert.Equal(t, counts.Retransmitted, repeated)
		})
	}
}

func TestWiresharkReadsFrames(t *testing.T) {
	t.Parallel()
	file, _ := writeFrames(t, netlayer.FrameConfig{Mark: 10}, 0, Filter{},
		netlayer.Packet{From: hostAt(1), To: hostAt(2), Size: 2000, Class: netlayer.Control, Payload: order("create web")},
		netlayer.Packet{From: hostAt(3), To: hostAt(4), Size: 1473, UDP: true})
	assert.Equal(t, []string{
		"66|66|0|61501|61500|0x00c2|1460|14|||",
		"1514|90|0||||||61502||1473",
		"43|42|0||||||61502||",
		"66|66|0|61500|61501|0x0052|1460|14|||",
		"1514|113|2|61501|61500|0x0010||||create web|2000",
		"594|54|2|61501|61500|0x0018|||||",
		"54|54|0|61500|61501|0x0010|||||",
	}, tshark(t, file, true, "!_ws.malformed && ip.checksum.status == 1", "frame.len", "frame.cap_len", "ip.dsfield.ecn", "tcp.srcport", "tcp.dstport",
		"tcp.flags", "tcp.options.mss_val", "tcp.options.wscale.shift", "udp.srcport", "simcloud.order", "simcloud.size"))
}

// gopacket sums the whole segment, with the zeros put back.
func TestTCPChecksumsAndSACKBlocks(t *testing.T) {
	file, _ := writeFrames(t, netlayer.FrameConfig{}, 0.05, Filter{},
		netlayer.Packet{From: hostAt(1), To: hostAt(2), Size: 100_001}, netlayer.Packet{From: hostAt(1), To: hostAt(300), Size: 100_001})
	blocks := 0
	for _, p := range Decode(t, file) {
		tcp := p.Layer(layers.LayerTypeTCP).(*layers.TCP)
		tcp.Payload = append(bytes.Clone(tcp.Payload), make([]byte, p.Metadata().Length-len(p.Data()))...)
		tcp.Contents = bytes.Clone(tcp.Contents)
		require.NoError(t, tcp.SetNetworkLayerForChecksum(p.NetworkLayer()))
		sum, err := tcp.ComputeChecksum()
		require.NoError(t, err)
		require.Zero(t, sum)
		for _, option := range tcp.Options {
			if option.OptionType == layers.TCPOptionKindSACK {
				start, end := binary.BigEndian.Uint32(option.OptionData), binary.BigEndian.Uint32(option.OptionData[4:])
				require.True(t, start%1460 == 1 && end > start && (end%1460 == 1 || end == 100_002), "%d-%d", start, end)
				blocks++
			}
		}
	}
	assert.Positive(t, blocks)
}

func TestConnectionsHaveTheirOwnPorts(t *testing.T) {
	packets := make([]netlayer.Packet, sourcePorts+10)
	for i := range packets {
		packets[i] = netlayer.Packet{From: hostAt(1), To: hostAt(2), Size: 100, UDP: true}
	}
	file, _ := writeFrames(t, netlayer.FrameConfig{}, 0, Filter{}, packets...)
	pairs := map[string]bool{}
	for _, p := range Decode(t, file) {
		pairs[fmt.Sprint(p.TransportLayer().TransportFlow())] = true
		require.EqualValues(t, 100, HeaderOf(p).Size)
	}
	assert.Len(t, pairs, len(packets))
}

func TestFiltersChooseFrames(t *testing.T) {
	// Each has a SYN, its answer, its segments, and an ACK for every two.
	packets := []netlayer.Packet{
		{From: hostAt(1), To: hostAt(2), Size: 4 * 1460, Class: netlayer.Migration, Payload: letter{Type: migration.Pages}},
		{From: hostAt(3), To: hostAt(4), Size: 2 * 1460},
	}
	nowhere := func(string) (address.Address, bool) { return address.Address{}, false }
	for i, c := range []struct {
		filter Filter
		frames int
	}{
		{Filter{}, 8 + 5},
		{Filter{Entities: []string{"1.4.0.0"}}, 5},
		{Filter{Classes: []netlayer.Class{netlayer.Migration}}, 8},
		{Filter{Entities: []string{"web"}, Resolve: nowhere}, 8},
		{Filter{Entities: []string{"web"}, Resolve: nowhere, From: 300 * time.Microsecond}, 2},
		{Filter{Until: time.Microsecond}, 2},
	} {
		file, _ := writeFrames(t, netlayer.FrameConfig{}, 0, c.filter, packets...)
		assert.Len(t, Decode(t, file), c.frames, i)
	}
}
