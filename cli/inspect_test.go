package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/simcloudis/simcloud/result"
)

// crowded has violations of every cause.
const crowded = `
duration: 5m
monitor: {interval: 7s}
datacenters:
  - hosts: [{count: 4, cores: 2, mips: 1000, ram: 16GB, power: {idle: 100W, max: 200W}}]
    overcommit: {cpu: 2}
    migration: {cpu_overhead: 30%}
vms:
  - name: "=vm"
    count: 9
    every: 3s
    mips: 1000
    ram: 1GB
    dirty_rate: 50MB/s
    lifetime: {uniform: [200s, 400s]}
    apps: [{kind: trace, samples: [20, 90, 45, 70, 33, 100, 5], step: 7s, loop: true}]
events:
  - {at: 30s, migrate: "=vm-1", to: 1.4.0.0}
  - {at: 60s, migrate: "=vm-5", to: 1.3.0.0}
  - {at: 80s, suspend: "=vm-2"}
  - {at: 95s, resume: "=vm-2"}
  - {at: 120s, migrate: "=vm-1", to: 1.2.0.0}
  - {at: 150s, migrate: "=vm-3", to: 1.4.0.0}
`

func runCrowded(t *testing.T, args ...string) string {
	t.Helper()
	source := filepath.Join(t.TempDir(), "crowded.yaml")
	require.NoError(t, os.WriteFile(source, []byte(crowded), 0o666))
	o := run(t, source, args...)
	require.Equal(t, done, o.status, o.stderr)
	return o.dir
}

func inspectJSON(t *testing.T, into any, args ...string) {
	t.Helper()
	o := command(append([]string{"inspect", "--json"}, args...)...)
	require.Equal(t, done, o.status, o.stderr)
	require.Empty(t, o.stderr)
	require.NoError(t, json.Unmarshal([]byte(o.stdout), into))
}

// resultRows returns a table's rows, with numbers as floats.
func resultRows(t *testing.T, dir, name string) (rows []map[string]any) {
	t.Helper()
	results, err := result.Open(dir)
	require.NoError(t, err)
	table, err := results.Table(name)
	require.NoError(t, err)
	defer table.Close()
	for table.Next() {
		row := map[string]any{}
		for i, column := range table.Columns() {
			row[column] = table.Text(i)
			if _, err := strconv.ParseFloat(table.Text(i), 64); err == nil {
				row[column], _ = table.Float(i)
			}
		}
		rows = append(rows, row)
	}
	require.NoError(t, table.Err())
	return rows
}

func TestWhyAgreesWithTheResults(t *testing.T) {
	for _, tolerance := range []string{"0%", "10%"} {
		dir := runCrowded(t, "--set", "sla.tolerance="+tolerance)
		var sum result.SLA
		for _, row := range resultRows(t, dir, "vms") {
			var why struct {
				Totals     result.SLA
				Violations []struct {
					Cause  string
					Own    float64 `json:"demand_mips"`
					Others float64 `json:"others_demand_mips"`
				}
			}
			inspectJSON(t, &why, dir, "--why", row["name"].(string))
			assert.InDelta(t, row["violation_s"], why.Totals.Violation, 1e-10)
			assert.InDelta(t, row["unmet_mi"], why.Totals.Unmet, 1e-5)
			sum.Crowding, sum.Overhead, sum.Downtime = sum.Crowding+why.Totals.Crowding, sum.Overhead+why.Totals.Overhead, sum.Downtime+why.Totals.Downtime
			for _, v := range why.Violations {
				assert.Equal(t, v.Cause == "crowding", v.Own+v.Others > 2000, "the demand on a host of 2000 MIPS: %+v", v)
			}
		}
		summary, err := result.ReadSummary(dir)
		require.NoError(t, err)
		assert.InEpsilonSlice(t, []float64{summary.SLA.Crowding, summary.SLA.Overhead, summary.SLA.Downtime}, []float64{sum.Crowding, sum.Overhead, sum.Downtime}, 1e-10)
	}
}

func TestSeriesOfTheLogAgreesWithThatOfTheRun(t *testing.T) {
	dir := runCrowded(t)
	var got []map[string]float64
	inspectJSON(t, &got, dir, "--every", "7s", "--fields", "power_w")
	want := resultRows(t, dir, "series")
	require.Len(t, got, len(want))
	for i, row := range want {
		assert.Equal(t, row["time_s"], got[i]["time_s"])
		assert.InEpsilon(t, row["power_w"], got[i]["power_w"], 1e-10)
	}
}

// Only Parquet checks that cells fit their declared columns, so each table needs
// a scenario that fills it. One that the bundled ones leave empty takes a case.
func TestParquetTablesHoldWhatCSVDoes(t *testing.T) {
	filled := map[string]bool{}
	compare := func(source string, args ...string) {
		args = append(args, "--set", "outputs=["+strings.Join(tableOutputs(), ",")+"]")
		text, typed := run(t, source, args...), run(t, source, append(args, "--set", "formats.tables=parquet")...)
		require.Equal(t, text.status, typed.status, "%s: %s", source, typed.stderr)
		for _, name := range tableOutputs() {
			if text.status == done {
				require.FileExists(t, filepath.Join(typed.dir, name+".parquet"))
				rows := resultRows(t, text.dir, name)
				require.Equal(t, rows, resultRows(t, typed.dir, name), "%s of %s", name, source)
				filled[name] = filled[name] || len(rows) > 0
			}
		}
	}
	compare("migration")
	compare("allreduce")
	compare("autoscaling", "--set", "duration=5m")
	compare("consolidation", "--set", "duration=31m")
	require.True(t, filled["vms"])

	cases, err := filepath.Glob("testdata/cases/*/*.yaml")
	require.NoError(t, err)
	for _, name := range tableOutputs() {
		uses := regexp.MustCompile(`# expect (.*[ (])?` + name + `[.\[]`)
		for _, path := range cases {
			if !filled[name] && uses.MatchString(read(t, path)) {
				compare(path)
			}
		}
		if !filled[name] {
			t.Logf("no scenario fills %s, so its column types are not tested", name)
		}
	}
}

func tableOutputs() []string {
	return slices.DeleteFunc(result.Outputs(), func(name string) bool {
		return slices.Contains([]string{"summary", "monitor", "scenario", "report", "run"}, name)
	})
}

// piped runs a command line with a file's content in a pipe as its standard input.
func piped(t *testing.T, path string, args ...string) outcome {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	content, stdin := read(t, path), os.Stdin
	go func() {
		_, _ = io.WriteString(w, content) // the command may stop early
		_ = w.Close()
	}()
	os.Stdin = r
	defer func() { os.Stdin = stdin }()
	return command(args...)
}

func TestInspectAnswersAlikeFromAnyFormatAndPlace(t *testing.T) {
	answers := map[string]string{}
	for format, file := range map[string]string{"jsonl": "monitor.jsonl", "gzip": "monitor.jsonl.gz", "zstd": "monitor.jsonl.zst", "parquet": "monitor.parquet"} {
		dir := runCrowded(t, "--set", "formats.monitor="+format)
		bare := filepath.Join(t.TempDir(), "log")
		require.NoError(t, os.WriteFile(bare, []byte(read(t, filepath.Join(dir, file))), 0o666))
		for _, line := range []string{"", "--entity 1.4.1.0", "--entity 1.4.1.0 --at 10s --json", "--why =vm-1", "--at 1m --csv", "--under 1.4 --json", "--by cpu_use"} {
			flags := strings.Fields(line)
			for _, o := range []outcome{
				command(append([]string{"inspect", dir}, flags...)...),
				command(append([]string{"inspect", bare}, flags...)...),
				piped(t, bare, append([]string{"inspect", "-"}, flags...)...),
			} {
				require.Equal(t, outcome{stdout: o.stdout}, o, "%s %s", format, line)
				answers[line] = cmp.Or(answers[line], o.stdout)
				require.Equal(t, answers[line], o.stdout, "%s %s", format, line)
			}
		}
	}
}

func TestInspectRefusesFlagsThatItWouldNotHeed(t *testing.T) {
	for line, want := range map[string]string{
		"--at 1s --from 0":             "--from: it does not go with --at",
		"--entity a --kinds vm":        "--kinds: it does not go with --entity",
		"--entity a --entity b":        "it takes one value",
		"--why a --at 1s":              "--at: it does not go with --why",
		"--top 3":                      "say by what",
		"--top 0 --by x":               "--top: it must be above 0",
		"--by x --stat sum":            `with --top it is mean or max, not "sum"`,
		"--by x --at 1s --stat max":    "--stat: it does not go with --top --at",
		"--stat max":                   "it needs --top or --every",
		"--every 1s":                   "say of what",
		"--every 0 --fields x":         "--every: it must be above 0",
		"--from 5h --to 1h":            "--from: 5h is after --to, 1h",
		"--under 1.x":                  "not an address or the start of one",
		"--name [":                     "not a pattern",
		"--kinds=":                     "--kinds: it was given an empty value",
		"--json --csv":                 "--csv: it does not go with --json",
		"--every 1s --fields x --by x": "--by: it does not go with --every",
	} {
		o := command(append([]string{"inspect", "nowhere"}, strings.Fields(line)...)...)
		assert.Equal(t, badInput, o.status, line)
		assert.Contains(t, o.stderr, want, line)
	}
}

func TestInspectWarnsOfALogThatWasCutShort(t *testing.T) {
	dir := runCrowded(t, "--set", "formats.monitor=gzip")
	require.NoError(t, os.Remove(filepath.Join(dir, result.RunFile)))
	require.NoError(t, os.Truncate(filepath.Join(dir, "monitor.jsonl.gz"), 2000))
	o := command("inspect", dir)
	assert.Equal(t, done, o.status)
	assert.Contains(t, o.stderr, "warning: the log is incomplete")
	assert.Contains(t, o.stdout, "demand_mips")
}

func TestInspectStopsWhenInterrupted(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer w.Close()
	_, err = fmt.Fprintln(w, `{"format":"simcloud-monitor","version":1}`)
	require.NoError(t, err)
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = r
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var stderr strings.Builder
	assert.Equal(t, failed, Run(ctx, nil, []string{"inspect", "-"}, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), "stopped before")
}
