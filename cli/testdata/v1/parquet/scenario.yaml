version: 1
name: small
seed: 1
duration: 40s
outputs: [summary, series, hosts, datacenters, vms, tasks, transfers, migrations, consolidations,
   latency, scaling, frames, layers, links, bills, users, usage, occupancy, jobs, monitor, scenario]
formats: {monitor: parquet, tables: parquet}
network: {model: frame, tcp: cubic, queue: 1000, mtu: 9KB, min_rto: 200ms}
internet: {bandwidth: 1Gbps, delay: 20ms}
sla: {tolerance: 0%}
monitor: {interval: 10s, dead_band: 0%}
host_types: {}
vm_types:
  v:
    vcpus: 1
    ram: 20MB
    disk: 0B
    scheduler: time-shared
    storage: local
    dirtying: constant
    dirty_rate: 8Mbps
    price: 0.6
    billing: 1m
datacenters:
  - name: dc1
    hosts:
      - count: 3
        cores: 8
        mips: 1000
        ram: 1GB
        disk: unlimited
        scheduler: time-shared
        power: {idle: 100W, max: 200W, curve: linear, standby: 0W}
        boot: {time: 0s}
        shutdown: {time: 0s}
    placement: round-robin
    overcommit: {cpu: 1, ram: 1}
    when_full: reject
    queue_order: first-come
    power_policy: always-on
    network: {bandwidth: 1Gbps, delay: 50us, topology: star}
    host_network: {bandwidth: 10Gbps, delay: 0s}
    migration:
      rounds: 30
      max_downtime: 300ms
      cpu_overhead: 10%
      mode: pre-copy
      auto_converge: false
      fault_slowdown: 50%
    consolidation: {policy: first-fit-decreasing, every: 15s}
    pue: 1
    carbon:
      - {at: 0s, intensity: 400}
vms:
  - name: web
    count: 1
    at: 0s
    every: 0s
    type: v
    datacenter: dc1
    on_failure: none
    autoscale: {min: 1, max: 2, target: 60%, every: 20s, cooldown: 5m, boot: 0s, drain: 5m}
    apps:
      - kind: server
        name: site
        at: 0s
        every: 0s
        work: 100
        response: 2KB
        workers: unlimited
        queue: unlimited
  - name: desk
    at: 0s
    every: 0s
    type: v
    datacenter: dc1
    on_failure: none
    apps:
      - kind: client
        name: visitor
        at: 0s
        to: site
        request: 0B
        balance: round-robin
        retries: 0
        backoff: 100ms
        requests: 3
        every: 5s
      - {kind: task, name: sum, at: 0s, every: 0s, work: 20000, cores: 1}
transfers:
  - {id: copy, at: 1s, from: "0", to: "1", size: 1MB}
provider:
  at: dc1
  choice: first-fit
  queue: strict
  reserved_hosts: 0
  sla: {discount: 0%, priority_surcharge: 0%, extension_surcharge: 0%, compensation: 0%}
users:
  - name: guest
    at: 0s
    every: 0s
    priority: false
    max_wait: 0s
    extend: 0%
    rent:
      - name: guest.vm
        type: v
        for: 30s
        on_failure: none
        apps:
          - {kind: task, name: guest.vm.task, at: 0s, every: 0s, work: 5000, cores: 1}
jobs:
  - name: synthetic
    synthetic: {jobs: 2, every: 5s, run_time: 10s, max_cores: 2}
    from: 0s
    datacenter: dc1
    as: work
    memory: true
    on_failure: none
    vcpus: 1
    ram: 20MB
    disk: 0B
    scheduler: time-shared
    storage: local
    dirtying: constant
    dirty_rate: 0bps
    billing: 1h
