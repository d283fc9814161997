// Package bench times whole scenarios, from loading to the last result file. It runs
// the workloads of go run ./bench/compare, whose --help lists them:
//
//	go test ./bench -run '^$' -bench 'Workload/^flows-star$' -benchtime 3x -cpuprofile cpu.prof
//	go test ./bench -run '^$' -bench 'Growth/^vms-wider$/10n' -benchtime 1x
//
// In a profile, pprof's -tagfocus=part=simulate leaves out making the input and checking the
// answer, and also the background garbage collector. SIMCLOUD_TRACES names real CPU traces.
package bench

import (
	"context"
	"os"
	"runtime/pprof"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/bench/internal/workload"
	"github.com/simcloudis/simcloud/scenario"
)

// simulate returns the result folder.
func simulate(tb testing.TB, source string, options scenario.Options) string {
	tb.Helper()
	out := tb.TempDir()
	pprof.Do(tb.Context(), pprof.Labels("part", "simulate"), func(ctx context.Context) {
		s, err := scenario.Load(source, options)
		require.NoError(tb, err)
		_, err = s.Run(ctx, scenario.RunOptions{Out: out})
		require.NoError(tb, err)
	})
	return out
}

// run returns the last result folder.
func run(b *testing.B, source string, options scenario.Options) (out string) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		out = simulate(b, source, options)
	}
	return out
}

func runWorkload(b *testing.B, w workload.Workload, size int) {
	b.Helper()
	c, err := w.Prepare(b.TempDir(), size)
	require.NoError(b, err)
	options := scenario.Options{Set: c.Set}
	if c.TakesTraces {
		options.Traces = os.Getenv("SIMCLOUD_TRACES")
	}
	require.NoError(b, c.Check(run(b, c.Scenario, options)))
}

func BenchmarkWorkload(b *testing.B) {
	for _, w := range workload.Compared() {
		b.Run(w.Name, func(b *testing.B) { runWorkload(b, w, w.Size) })
	}
}

func BenchmarkGrowth(b *testing.B) {
	for _, w := range workload.Growing() {
		b.Run(w.Name, func(b *testing.B) {
			b.Run("1n", func(b *testing.B) { runWorkload(b, w, w.Size) })
			b.Run("10n", func(b *testing.B) { runWorkload(b, w, 10*w.Size) })
		})
	}
}
