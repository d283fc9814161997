package workload

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/simcloudis/simcloud/result"
)

const joulesPerKWh = 3.6e6

func tasks(count int) Case {
	return Case{
		files: written(`outputs: [summary]
datacenters:
  - hosts: [{cores: 1, mips: 1000, ram: 8GB}]
vms:
  - ram: 1GB
    apps: [{kind: task, count: %d, at: {uniform: [0s, 10s]}, work: {uniform: [10000, 90000]}}]
`, count),
		check: func(r results) error {
			return errors.Join(near("completed tasks", r.Tasks.Completed, float64(count), 0),
				nearSum("the work", r.Work, count, 50_000, 80_000/math.Sqrt(12)),
				between("the core's idle time", r.End-r.Work/1000, -0.01, 10)) // only until the first task comes
		},
	}
}

// vms brings each host a VM every 500 s, which keeps about a quarter of its cores busy.
func vms(hosts, count int) Case {
	return Case{
		files: written(`outputs: [summary]
datacenters:
  - hosts: [{count: %d, cores: 64, mips: 1000, ram: 256GB}]
vms:
  - count: %d
    every: {exponential: %gs}
    ram: 4GB
    vcpus: {choice: [1, 2, 3, 4, 5, 6, 7, 8]}
    apps: [{kind: task, cores: all, work: {uniform: [200000, 3600000]}}]
`, hosts, count, 500/float64(hosts)),
		check: func(r results) error {
			const mean, deviation = 4.5 * 1.9e6, 6.6e6 // of the cores times the work of each
			return errors.Join(near("completed tasks", r.Tasks.Completed, float64(count), 0),
				nearSum("the work", r.Work, count, mean, deviation))
		},
	}
}

func hosts(count int) Case {
	return Case{
		files: written(`outputs: [summary]
duration: 1h
datacenters:
  - hosts: [{count: %d, cores: 1, mips: 1000, ram: 8GB, power: {idle: 100W, max: 200W}}]
`, count),
		check: func(r results) error { return near("the energy", r.Energy, 0.1*float64(count), 1e-9*float64(count)) },
	}
}

func planetLab(hours int) Case {
	return Case{
		Scenario:    "planetlab",
		Set:         []string{fmt.Sprintf("duration=%dh", hours), "outputs=[summary]"},
		TakesTraces: true,
		// The best host does 5320 MIPS on 135 W. Unconsolidated, 800 would draw at least 86 W each.
		check: consolidated{hours: hours, vms: 1052, leastRAM: 613e6, joulesPerMI: 135.0 / 5320, mostWatts: 800 * 86}.check,
	}
}

// scaledCaseStudy has VMs in proportion to its hosts, which arrive within the same 3 hours.
func scaledCaseStudy(hosts int) Case {
	return caseStudy(hosts, 3, 7000*time.Second/time.Duration(hosts))
}

func caseStudy(hosts, hours int, every time.Duration) Case {
	count := hosts * 1543 / 1000
	arrived := count
	if every > 0 {
		arrived = min(count, 1+int(time.Duration(hours)*time.Hour/every))
	}
	return Case{
		Scenario: "consolidation",
		Set: []string{
			fmt.Sprintf("duration=%dh", hours), fmt.Sprint("datacenters.0.hosts.0.count=", hosts),
			fmt.Sprint("vms.0.count=", count), fmt.Sprintf("vms.0.every=%gs", every.Seconds()), "vms.0.apps.0.loop=true",
		},
		TakesTraces: true,
		// A host does 16 × 5600 MIPS on 833 W, and draws 520 W when idle.
		check: consolidated{hours: hours, vms: arrived, leastRAM: 1.7e9, joulesPerMI: 833.0 / (16 * 5600), mostWatts: 520 * float64(hosts)}.check,
	}
}

func without(c Case, outputs ...string) Case {
	kept := slices.DeleteFunc(result.Outputs(), func(output string) bool { return slices.Contains(outputs, output) })
	c.Set = append(c.Set, "outputs=["+strings.Join(kept, ", ")+"]")
	return c
}

// consolidated bounds a run that no formula predicts. Its energy lies between that
// of its work on full hosts and that of leaving every host on.
type consolidated struct {
	hours, vms                       int
	leastRAM, joulesPerMI, mostWatts float64
}

func (c consolidated) check(r results) error {
	seconds := 3600 * float64(c.hours)
	return errors.Join(
		near("the end", r.End, seconds, 0),
		near("created VMs", r.VMs.Created, float64(c.vms), 0),
		between("the work", r.Work, 1, math.Inf(1)),
		between("the energy", r.Energy, r.Work*c.joulesPerMI/joulesPerKWh, c.mostWatts*seconds/joulesPerKWh),
		between("completed migrations", r.Migrations.Completed, 1, r.Migrations.Bytes/c.leastRAM))
}
