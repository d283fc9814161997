package workload

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

// endSlack is the seconds by which a run may outlast its traffic: its VMs are
// started by packets, and frames have headers that differ between simulators.
const endSlack = 2e-4

func pingPong(rounds int) Case {
	const ranks, bytes, delay = 1000, 1000, 100e-6
	messages := func(r results) float64 { return r.Traffic.Datacenter.Bytes / bytes }
	return Case{
		files: written(`outputs: [summary]
network: {model: flow}
datacenters:
  - network: {delay: 100us}
    hosts: [{count: %[1]d, cores: 1, mips: 1000, ram: 8GB}]
vms:
  - {count: %[1]d, ram: 1GB, apps: [{kind: mpi, pattern: ping-pong, size: %dB, iterations: %d}]}
`, ranks, bytes, rounds),
		check: func(r results) error {
			return errors.Join(near("messages", messages(r), float64(ranks*rounds), 0),
				near("the end", r.End, 2*float64(rounds)*(delay+bytes*8/portBits), endSlack))
		},
		Peer: countingPeer(simGrid("simgrid_pingpong"), ranks, rounds, messages),
	}
}

func udpFrames(each int) Case {
	const hosts, payload = 64, 1472
	files := written(`outputs: [summary]
network: {model: frame}
datacenters:
  - network: {delay: 100us}
    hosts: [{count: %d, cores: 1, mips: 1000, ram: 8GB}]
transfers:
`, hosts)
	for i := range hosts {
		files[scenarioFile] += fmt.Sprintf("  - {from: %d, to: %d, size: %dB, protocol: udp, rate: 500Mbps}\n", i, (i+1)%hosts, each*payload)
	}
	frames := func(r results) float64 { return r.Frames.Delivered }
	ns3 := Driver{"ns3_udp", "-lns3-internet -lns3-point-to-point -lns3-network -lns3-core", "g++ libns3-dev libgsl-dev libsqlite3-dev"}
	return Case{
		files: files,
		check: func(r results) error {
			return errors.Join(near("frames", frames(r), float64(hosts*each), 0),
				near("the end", r.End, float64(each)*payload*8/500e6, endSlack))
		},
		Peer: countingPeer(ns3, hosts, each, frames),
	}
}

// countingPeer is a driver that prints how much it delivered, and when it ended.
func countingPeer(driver Driver, hosts, each int, delivered func(results) float64) *Peer {
	return &Peer{driver, []string{strconv.Itoa(hosts), strconv.Itoa(each)}, func(r results, printed string) error {
		var count, end float64
		if _, err := fmt.Sscan(printed, &count, &end); err != nil {
			return fmt.Errorf("%s printed %q: %w", driver.Name, printed, err)
		}
		return errors.Join(near("deliveries", delivered(r), count, 0), near("the end", r.End, end, endSlack))
	}}
}

// service is an M/M/1 queue at half load, whose mean latency is therefore 1/rate.
func service(requests int, rate float64, set ...string) Case {
	return Case{
		Set: set,
		files: written(`datacenters:
  - network: {delay: 0, bandwidth: 100Gbps}
    hosts: [{count: 2, cores: 1, mips: %g, ram: 8GB}]
vms:
  - {ram: 1GB, apps: [{kind: server, name: web, work: {exponential: 10}, response: 4kB}]}
  - {ram: 1GB, apps: [{kind: client, name: users, to: web, request: 1kB, rate: %g/s, requests: %d}]}
`, 20*rate, rate, requests),
		check: func(r results) error {
			users, n := r.Clients["users"], float64(requests)
			return errors.Join(near("completed requests", users.Completed, n, 0),
				near("the mean latency", users.Mean, 1/rate, (0.02+20/math.Sqrt(n))/rate))
		},
	}
}
