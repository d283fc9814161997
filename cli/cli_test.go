package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/japanese"
)

func TestBadCommandLines(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Equal(t, done, command("run", "migration", "--out", "old").status)
	for line, want := range map[string]string{
		"rn":                                   "Did you mean this?\n\trun",
		"run":                                  "run needs a scenario",
		"run migration more":                   `does not expect "more"`,
		"run migraton":                         `did you mean "migration"?`,
		"run nope.yaml":                        "nope.yaml: no such file",
		"run old":                              "to repeat its run, give " + filepath.Join("old", "scenario.yaml"),
		"run migration --nope":                 "see simcloud run --help",
		"run migration --seed -1":              `--seed: "-1" is not a whole number`,
		"run migration --set duration":         "write PATH=VALUE",
		"run migration --set vms.0.ram=1":      `--set vms.0.ram: ram: "1" needs a unit`,
		"run migration --traces old":           "no trace application",
		"run migration --out=":                 "--out needs a value",
		"run migration --out old/run.json":     "results need a folder",
		"run consolidation --traces=":          "--traces needs a value",
		"validate consolidation --traces nope": "--traces: nope: no such file or folder",
		"examples nope":                        "allreduce, autoscaling, ",
		"inspect nope --entity web":            "nope: no such file or folder",
		"inspect . --entity web":               "unless its outputs leave monitor out",
		"inspect old --entity nope":            `no entity "nope"`,
		"inspect old --entity web --at 5":      `--at: "5" needs a unit`,
		"inspect old --entity web --at 1h":     "after the end",

		"run migration --set datacenters.1.migration.rounds=1": "positions count from 0",
		"run old/scenario.yaml --out old --seed 2":             "reads the file and would replace it",
	} {
		o := command(strings.Fields(line)...)
		assert.Equal(t, badInput, o.status, line)
		assert.Contains(t, o.stderr, want, line)
		assert.Empty(t, o.stdout, line)
	}
	assert.NoDirExists(t, "results")
}

func TestASyntaxErrorThatShiftJISCausesSaysSo(t *testing.T) {
	t.Chdir(t.TempDir())
	validate := func(file, text string) outcome {
		require.NoError(t, os.WriteFile(file, []byte(text), 0o666))
		return command("validate", file)
	}
	for _, name := range []string{"表示", "ソ", "予定", "構成", "十"} { // each has the byte of a backslash
		encoded, err := japanese.ShiftJIS.NewEncoder().String("{\n\"name\": \"" + name + "\"}")
		require.NoError(t, err)
		for _, file := range []string{"s.json", "s.yaml"} {
			o := validate(file, encoded)
			assert.Equal(t, badInput, o.status)
			assert.Regexp(t, `^s\.\w+:2: .*Shift JIS.*save it as UTF-8\n$`, o.stderr, name)
		}
	}
	assert.NotContains(t, validate("s.json", `{"name": "C:\\café\x"}`).stderr, "Shift JIS")
}

func TestSummaryGoesToStandardOutputUnlessQuiet(t *testing.T) {
	const source = "testdata/cases/core/cpu-overcommitted.yaml"
	o := run(t, source, "--seed", "010")
	for _, want := range []string{
		"cpu-overcommitted: 30s simulated with seed 10", "30,000 MI", "3 completed, 30 s makespan",
		"violated for 90 VM-seconds, 66.67% of the demand unmet", "The results are in " + o.dir,
	} {
		assert.Contains(t, o.stdout, want)
	}
	assert.Empty(t, o.stderr)
	assert.Empty(t, run(t, source, "--quiet").stdout)
}

func TestInspectPrintsFields(t *testing.T) {
	o := run(t, "testdata/cases/core/power-off.yaml")
	assert.Regexp(t, `^host 1\.1\.0\.0.*\n +state +on\n +power_w +200\n`, command("inspect", o.dir, "--entity", "1.1.0.0", "--at", "5s").stdout)
	assert.Regexp(t, `state +off\n +power_w +8\n`, command("inspect", o.dir, "--entity", "1.1.0.0", "--at", "end").stdout)
}

func TestDefaultFolderIsNamedForTheScenarioAndInsideResults(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("load-0.5.yaml", []byte(command("examples", "migration").stdout), 0o666))
	for name, folder := range map[string]string{"null": "load-0.5", "../../up": "up", "..": "run", "a/b c": "a-b-c"} {
		require.Equal(t, done, command("run", "load-0.5.yaml", "--set", "name="+name).status)
		assert.FileExists(t, filepath.Join("results", folder, "summary.json"))
	}
}

func TestNamesCannotSteerTheTerminal(t *testing.T) {
	o := run(t, "migration", "--set", `name="\e[2J"`)
	assert.Contains(t, o.stdout, "\uFFFD[2J")
	assert.NotContains(t, o.stdout, "\x1b")
}

func TestFailuresThatAreNotBadInput(t *testing.T) {
	var stderr strings.Builder
	_, closed := io.Pipe()
	require.NoError(t, closed.Close())
	assert.Equal(t, failed, Run(t.Context(), nil, []string{"examples"}, closed, &stderr))
	assert.Contains(t, stderr.String(), "cannot write the output")

	earlier := run(t, "migration")
	before := earlier.digests(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, failed, Run(ctx, nil, []string{"run", "migration", "--out", earlier.dir}, io.Discard, &stderr))
	assert.Contains(t, stderr.String(), "stopped before the run began")
	assert.Equal(t, before, earlier.digests(t))
}
