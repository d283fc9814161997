name: small
duration: 40s
network: {model: frame, mtu: 9000B}
vm_types:
  v: {ram: 20MB, dirty_rate: 1MB/s, price: 0.6, billing: 1m}
datacenters:
  - hosts: [{count: 3, cores: 8, mips: 1000, ram: 1GB, power: {idle: 100W, max: 200W}}]
    placement: round-robin
    carbon: 400
    consolidation: {policy: first-fit-decreasing, every: 15s}
vms:
  - {name: web, type: v, autoscale: {max: 2, every: 20s}, apps: [{kind: server, name: site, work: 100, response: 2kB}]}
  - {name: desk, type: v, apps: [{kind: client, name: visitor, to: site, requests: 3, every: 5s}, {kind: task, name: sum, work: 20000}]}
transfers: [{id: copy, at: 1s, from: 0, to: 1, size: 1MB}]
users: [{name: guest, rent: [{type: v, for: 30s, apps: [{kind: task, work: 5000}]}]}]
jobs: [{synthetic: {jobs: 2, every: 5s, run_time: 10s, max_cores: 2}, ram: 20MB, dirty_rate: 0}]
