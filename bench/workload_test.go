package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/bench/internal/workload"
	"github.com/simcloudis/simcloud/scenario"
)

// runTiny returns the case and its result folder.
func runTiny(t *testing.T, w workload.Workload, set ...string) (workload.Case, string) {
	t.Helper()
	c, err := w.Prepare(t.TempDir(), w.Tiny)
	require.NoError(t, err)
	return c, simulate(t, c.Scenario, scenario.Options{Set: slices.Concat(c.Set, set)})
}

func named(name string) workload.Workload {
	all := workload.Compared()
	return all[slices.IndexFunc(all, func(w workload.Workload) bool { return w.Name == name })]
}

func TestEveryCheckAcceptsItsAnswerAndNotThatOfAnotherSize(t *testing.T) {
	for _, w := range slices.Concat(workload.Compared(), workload.Growing()) {
		t.Run(w.Name, func(t *testing.T) {
			c, out := runTiny(t, w)
			require.NoError(t, c.Check(out))
			larger, err := w.Prepare(t.TempDir(), 2*w.Tiny)
			require.NoError(t, err)
			assert.Error(t, larger.Check(out))
		})
	}
}

func TestChecksNoticeWrongSpeeds(t *testing.T) {
	const bandwidth = "datacenters.0.network.bandwidth="
	for _, wrong := range []struct{ workload, set, message string }{
		{"flows-star", bandwidth + "1.01Gbps", "its finish"},
		{"incast", bandwidth + "0.99Gbps", "its finish"},
		{"all-to-all", bandwidth + "0.99Gbps", "its finish"},
		{"ping-pong", "datacenters.0.network.delay=200us", "the end"},
		{"tasks", "datacenters.0.hosts.0.mips=990", "idle time"},
		{"hosts", "duration=61m", "the energy"},
	} {
		c, out := runTiny(t, named(wrong.workload), wrong.set)
		assert.ErrorContains(t, c.Check(out), wrong.message, wrong.workload)
	}
}

func TestAnswersAreHeldAgainstWhatPeersPrint(t *testing.T) {
	c, out := runTiny(t, named("ping-pong"))
	assert.NoError(t, c.Peer.Check(out, "3000 0.000648")) // 6 messages in a row, of 108 µs
	assert.ErrorContains(t, c.Peer.Check(out, "2999 0.000648"), "deliveries")
	assert.ErrorContains(t, c.Peer.Check(out, "3000 0.001"), "the end")
	assert.Error(t, c.Peer.Check(out, ""))

	c, out = runTiny(t, named("incast"))
	table, err := os.ReadFile(filepath.Join(out, "transfers.csv"))
	require.NoError(t, err)
	assert.NoError(t, c.Peer.Check(out, string(table)))
	printed := "id,finish_s\n"
	for id := range 20 {
		assert.ErrorContains(t, c.Peer.Check(out, printed), "finished flows")
		printed += fmt.Sprint(id, ",0.16152\n") // right only for the last to finish
	}
	assert.ErrorContains(t, c.Peer.Check(out, printed), "its finish")
}

func TestTheCaseStudiesDifferOnlyInTheMonitorLog(t *testing.T) {
	files := func(name string) (names []string, summary string) {
		_, out := runTiny(t, named(name))
		entries, err := os.ReadDir(out)
		require.NoError(t, err)
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		text, err := os.ReadFile(filepath.Join(out, "summary.json"))
		require.NoError(t, err)
		return names, string(text)
	}
	with, summaryWith := files(workload.CaseStudy)
	without, summaryWithout := files(workload.CaseStudyNoMonitor)
	assert.ElementsMatch(t, with, append(without, "monitor.jsonl"))
	assert.Equal(t, summaryWith, summaryWithout)
}
