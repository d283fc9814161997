// Package workload defines what the benchmarks and the comparison run: seeded
// scenarios of any size, each with a check of its answer.
package workload

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
)

// A Workload is a family of scenarios that differ in one size.
type Workload struct {
	Name  string
	About string // what it is at its usual Size
	Size  int
	Tiny  int // a size for tests
	build func(size int) Case
}

// A Case is a workload at one size.
type Case struct {
	Scenario    string   // a file, or the name of a bundled scenario
	Set         []string // overrides
	TakesTraces bool     // whether real CPU traces may replace its synthetic ones
	Peer        *Peer    // nil if no other simulator runs it

	files map[string]string // by name; the scenario is scenarioFile
	check func(results) error
}

// A Peer is another simulator's run of a case, in the case's folder.
type Peer struct {
	Driver Driver
	Args   []string
	agrees func(r results, printed string) error
}

// A Driver is a program in bench/peers.
type Driver struct {
	Name     string // of the source file, without .cpp
	Link     string // the linker's flags
	Packages string // the Debian packages that it needs
}

const scenarioFile = "scenario.yaml"

// Prepare writes the input files for a size into dir, which it makes.
func (w Workload) Prepare(dir string, size int) (Case, error) {
	c := w.build(size)
	if c.Scenario == "" {
		c.Scenario = filepath.Join(dir, scenarioFile)
	}
	err := os.MkdirAll(dir, 0o750)
	for name, text := range c.files {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	c.files = nil
	return c, err
}

// Driver returns the driver of the workload's peer, if it has one.
func (w Workload) Driver() (Driver, bool) {
	if peer := w.build(w.Tiny).Peer; peer != nil {
		return peer.Driver, true
	}
	return Driver{}, false
}

// Check holds simcloud's result folder against what formulas say of it.
func (c Case) Check(out string) error {
	r, err := readResults(out)
	if err != nil {
		return err
	}
	return c.check(r)
}

// Check holds simcloud's result folder against what the driver printed.
func (p *Peer) Check(out, printed string) error {
	r, err := readResults(out)
	if err != nil {
		return err
	}
	return p.agrees(r, printed)
}

// results are a result folder, and what the checks need of its summary. They are
// read from the files, so that any build of simcloud can be checked.
type results struct {
	dir        string
	Complete   bool
	End        float64 `json:"end_time_s"`
	Energy     float64 `json:"energy_kwh"`
	Work       float64 `json:"work_mi"`
	VMs        struct{ Created float64 }
	Tasks      struct{ Completed float64 }
	Frames     struct{ Delivered float64 }
	Migrations struct{ Completed, Bytes float64 }
	Traffic    struct {
		Datacenter struct {
			Bytes float64 `json:"application_bytes"`
		}
	}
	Clients map[string]struct {
		Completed float64
		Mean      float64 `json:"mean_s"`
	}
}

func readResults(dir string) (results, error) {
	r := results{dir: dir}
	text, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	if err == nil {
		err = json.Unmarshal(text, &r)
	}
	if err == nil && !r.Complete {
		err = errors.New("the run is not complete")
	}
	return r, err
}

func near(what string, got, want, tolerance float64) error {
	if math.Abs(got-want) <= tolerance {
		return nil
	}
	return fmt.Errorf("%s: got %.10g, want %.10g ± %.2g", what, got, want, tolerance)
}

func between(what string, got, least, most float64) error {
	if least <= got && got <= most {
		return nil
	}
	return fmt.Errorf("%s: got %.10g, want %.10g to %.10g", what, got, least, most)
}

// nearSum checks a sum of n independent draws, to five standard deviations.
func nearSum(what string, got float64, n int, mean, deviation float64) error {
	return near(what, got, float64(n)*mean, 5*deviation*math.Sqrt(float64(n)))
}

// written gives the files of a case that has only a scenario.
func written(format string, values ...any) map[string]string {
	return map[string]string{scenarioFile: fmt.Sprintf(format, values...)}
}
