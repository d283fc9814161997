// Package market holds those who ask a cloud for VMs, and what they pay.
//
//   - A [Broker] runs a bag of tasks on a set of VMs, by a [BrokerPolicy].
//   - A [Replay] submits the jobs of a [JobLog].
//   - An [Autoscaler] grows and shrinks a group of servers.
//   - A [Registry] lists the datacenters and their [Prices], and a [Ledger] bills by them.
//   - A [Federation] lets datacenters take load off each other.
//
// Each is made on a cloud before the engine runs, and any of them can be combined.
// Package provider adds users who rent VMs and wait for them.
//
// What is marked as wiring is for simcloud's own packages, and may change.
package market
