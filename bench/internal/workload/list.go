package workload

import "time"

// The workloads whose times give the cost of the monitor log.
const (
	CaseStudy          = "case-study"
	CaseStudyNoMonitor = "case-study-no-monitor"
	CaseStudyNoReport  = "case-study-no-report"
	CaseStudyTables    = "case-study-tables"
)

// Compared returns the workloads of the comparison.
func Compared() []Workload {
	return []Workload{
		{"flows-star", "100,000 flows of 1 to 50 MB among 1000 hosts on one switch, at 40% load", 100_000, 200,
			func(n int) Case { return flowsOnStar(1000, n) }},
		{"flows-tree", "the same on 32 racks of 32, with the uplinks at 70%", 100_000, 200, flowsOnTree},
		{"incast", "10,000 flows at once into one host", 10_000, 20, incast},
		{"ping-pong", "a million messages of 1 kB between 500 pairs of ranks", 1000, 3, pingPong},
		{"udp-frames", "a million UDP frames among 64 hosts", 15_625, 10, udpFrames},
		{"tasks", "10,000 tasks that share one core", 10_000, 100, tasks},
		{"vms", "a million short-lived VMs on 500 hosts", 1_000_000, 200, func(n int) Case { return vms(500, n) }},
		{"hosts", "a million idle hosts", 1_000_000, 10, hosts},
		{"consolidation-day", "1052 VMs on 800 hosts, consolidated every 5 minutes for a day", 24, 1, planetLab},
		{"all-to-all", "10 MB from each of 256 hosts to each other", 256, 6,
			func(n int) Case { return allToAll(n, 10e6, 10e6) }},
		{"all-to-all-uneven", "the same with sizes of 1 to 20 MB", 256, 6,
			func(n int) Case { return allToAll(n, 1e6, 20e6) }},
		{"fat-tree", "100,000 flows among the 1024 hosts of a fat tree, at 90% load", 100_000, 200, flowsOnFatTree},
		{CaseStudy, "1543 VMs on 1000 hosts for 3 hours, with every output", 1000, 40, scaledCaseStudy},
		{CaseStudyNoMonitor, "the same without the monitor log", 1000, 40,
			func(n int) Case { return without(scaledCaseStudy(n), "monitor") }},
		{CaseStudyNoReport, "the same with the log, and without the report", 1000, 40,
			func(n int) Case { return without(scaledCaseStudy(n), "report") }},
		{CaseStudyTables, "the same with neither", 1000, 40,
			func(n int) Case { return without(scaledCaseStudy(n), "monitor", "report") }},
		{"case-study-100x", "154,300 VMs on 100,000 hosts, with every output (1 GB of files)", 100_000, 40, scaledCaseStudy},
	}
}

// Growing returns the workloads to run at their Size and at ten times that. The
// load on each host and link is the same at both.
func Growing() []Workload {
	return []Workload{
		{"hosts", "idle hosts", 500_000, 10, hosts},
		{"tasks", "tasks that share one core", 50_000, 100, tasks},
		{"vms-longer", "short-lived VMs, on 500 hosts", 60_000, 200, func(n int) Case { return vms(500, n) }},
		{"vms-wider", "short-lived VMs, with a host for every 120", 60_000, 600, func(n int) Case { return vms(n/120, n) }},
		{"vms-best-fit", "the same, placed by best fit", 60_000, 600, func(n int) Case {
			c := vms(n/120, n)
			c.Set = []string{"datacenters.0.placement=best-fit"}
			return c
		}},
		{"flows-longer", "flows, among 1000 hosts", 100_000, 200, func(n int) Case { return flowsOnStar(1000, n) }},
		{"flows-wider", "flows, with a host for every 100", 100_000, 400, func(n int) Case { return flowsOnStar(n/100, n) }},
		{"requests", "requests in 2000 s, to a server as much faster", 200_000, 4000,
			func(n int) Case { return service(n, float64(n)/2000, "outputs=[summary]") }},
		{"service-longer", "seconds of 100 requests each, with every output", 1000, 40,
			func(n int) Case { return service(100*n, 100) }},
		{"case-study-wider", "hosts of the case study, with every output", 1000, 40, scaledCaseStudy},
		{"case-study-longer", "hours of the case study, whose VMs arrive during the first 3", 3, 1,
			func(n int) Case { return caseStudy(1000, n, 7*time.Second) }},
		{"case-study-steady", "hours of the case study, with all VMs there from the start", 3, 1,
			func(n int) Case { return caseStudy(1000, n, 0) }},
	}
}
