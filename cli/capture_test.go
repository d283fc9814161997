package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const underLoad = "testdata/cases/services/migrate-under-load.yaml"

func countPackets(t *testing.T, path string) (packets int) {
	reader, err := pcapgo.NewReader(strings.NewReader(read(t, path)))
	require.NoError(t, err)
	for ; err == nil; packets++ {
		_, _, err = reader.ReadPacketData()
	}
	return packets - 1
}

func TestCaptureFilters(t *testing.T) {
	path, plain := filepath.Join(t.TempDir(), "run.pcap"), run(t, underLoad).digests(t)
	// 3000 requests and replies, 3 orders, and the 6 messages of a migration of one round.
	for filter, want := range map[string]int{
		"":                                 6009,
		"--pcap-classes control,migration": 9,
		"--pcap-entity s":                  6000,
		"--pcap-entity 1.0.0.0":            6009,
		"--pcap-from 2s --pcap-to 3s":      200,
	} {
		o := run(t, underLoad, append(strings.Fields(filter), "--pcap", path)...)
		assert.Equal(t, plain, o.digests(t), "capturing changed a result")
		assert.Equal(t, want, countPackets(t, path), filter)
	}
}

func TestBadCapturesAreRefusedAndLoseNothing(t *testing.T) {
	dir := t.TempDir()
	notes, fresh := filepath.Join(dir, "notes"), filepath.Join(dir, "run.pcap")
	require.NoError(t, os.WriteFile(notes, []byte("mine"), 0o600))
	for want, args := range map[string][]string{
		"not an earlier capture":  {"--pcap", notes},
		"needs a file":            {"--pcap-classes", "control"},
		`nothing is named "nope"`: {"--pcap", fresh, "--pcap-entity", "nope"},
		"--pcap-classes":          {"--pcap", fresh, "--pcap-classes", "nope"},
		"must be later":           {"--pcap", fresh, "--pcap-from", "2s", "--pcap-to", "1s"},
	} {
		assert.NoError(t, run(t, underLoad, args...).verify("refuse "+want))
	}
	assert.Equal(t, "mine", read(t, notes))
	assert.NoFileExists(t, fresh)
}
