# A scenario of format 1 with as many keys as stay readable. It models nothing real.
version: 1
name: broad
seed: 7
duration: 10m
outputs: [summary, series, hosts, vms, tasks, transfers, migrations, jobs, users, monitor, scenario]
formats: {monitor: gzip, tables: csv}
network: {model: flow}
internet:
  bandwidth: 1Gbps
  delay: 20ms
  topology: {file: net.brite}
sla: {tolerance: 1%}
monitor: {interval: 30s, entities: [host, "web-*"], fields: [state, power_w], dead_band: 5%}

host_types:
  big:
    cores: 16
    mips: 2000
    ram: 64GiB
    disk: 1TB
    scheduler: time-shared
    power: {idle: 100W, max: 250W, curve: square, standby: 5W}
    boot: {time: 5s, power: 180W}
    shutdown: {time: 2s, power: 120W}
    sleep: {power: 9W, enter: {time: 1s}, wake: {time: 2s}}
    dvfs:
      governor: conservative
      threshold: 70%
      dwell: 1s
      levels: [{clock: 50%, power: [60W, 75W, 90W]}]
    disk_bandwidth: 200MB/s
    disk_power: {idle: 4W, max: 8W}
    port_power: {idle: 1W, max: 3W}
  small: {cores: 8, mips: {uniform: [2000, 3000]}, ram: 32GB, scheduler: space-shared, power: hp-ml110-g5}

vm_types:
  plain: {vcpus: 1, mips: 1000, ram: 512MB, dirty_rate: 5MB/s, price: 0.05, billing: 1m}
  rich:
    vcpus: {choice: [1, 2]}
    ram: {normal: {mean: 1GB, sd: 100MB, min: 500MB, max: 2GB}}
    disk: 10GB
    scheduler: space-shared
    weight: 2
    cap: 90%
    bandwidth: 500Mbps
    storage: san
    image: 50MB
    boot: 3s
    dirtying: cpu
    dirty_rate: 20MB/s
    working_set: 200MB

datacenters:
  - name: east
    node: "0"
    hosts: [{name: rack, type: big, count: 4}]
    placement: {policy: worst-fit, by: cpu}
    overcommit: {cpu: 2, ram: 1}
    when_full: queue
    queue_order: smallest-first
    power_policy: on-demand
    linger: 20s
    network:
      bandwidth: 10Gbps
      delay: 20us
      topology: leaf-spine
      hosts_per_rack: 2
      spines: 2
      uplink: 40Gbps
      power: {switch: 50W, port: {idle: 1W, max: 2W}}
    host_network: {bandwidth: 20Gbps, delay: 5us}
    migration: {mode: pre-copy, rounds: 5, max_downtime: 200ms, cpu_overhead: 5%, auto_converge: true, bandwidth: 2Gbps, max_running: 4, max_per_host: 2}
    consolidation: {policy: power-aware, every: 2m, detect: mad, mad_safety: 2, fallback: 70%, select: minimum-migration-time, max_incoming: 2}
    repository: {bandwidth: 1GB/s}
    san: {bandwidth: 500MB/s}
    pue: 1.4
    carbon: {file: carbon.csv}
    prices: {vcpu: 0.01, ram: 0.002, storage: 0.0001, in: 0.01, out: 0.05, task: 0.001, cpu_time: 0.02}
    thresholds: {cpu: 90%, ram: 90%, demand: 80%}
  - name: west
    node: "1"
    hosts: [{type: [small, big], count: 3}, {cores: 4, mips: 2000, ram: 16GB, power: 80W}]
    placement: round-robin
    network: {topology: fat-tree, ports: 4}
    migration: {mode: post-copy, fault_slowdown: 30%}
    carbon: [{at: 0, intensity: 300}, {at: 5m, intensity: 200}]
    leave: 590s
federation: {members: [east], public: [west], timeout: 2s, migrate_every: 3m}

vms:
  - {name: db, type: plain, host: 1.1.0.0, owner: shop, on_failure: restart, apps: [{kind: server, name: store, work: 2, response: 4kB, workers: 4, queue: 100}]}
  - name: web
    type: plain
    autoscale: {min: 1, max: 3, target: 50%, every: 30s, cooldown: 1m, boot: 2s, drain: 10s}
    apps:
      - kind: server
        name: site
        work: {exponential: 100}
        response: {lognormal: {mean: 20kB, sd: 5kB}}
        calls: [{to: store, request: 200B, chance: 30%, timeout: 1s, retries: 1, backoff: 50ms}]
  - name: visitors
    type: plain
    datacenter: west
    at: 20s
    apps:
      - {kind: client, name: steady, to: site, requests: 100, every: 1s, request: 1kB, timeout: 5s, objective: {latency: 1s, share: 95%}}
      - {kind: client, name: waves, to: site, balance: least-connections, rate: [{at: 0, rate: 1/s}, {at: 1m, rate: 3/s}], period: 2m, for: 4m}
      - {kind: client, name: regulars, to: site, users: 2, think: {pareto: {min: 2s, shape: 3}}, for: 2m}
  - {name: ranks, type: plain, count: 4, together: true, apps: [{kind: mpi, pattern: halo-exchange, grid: [2, 2], size: 1MB, iterations: 5, work: 500}]}
  - name: traced
    type: {choice: [plain, rich]}
    count: 2
    every: 10s
    lifetime: 8m
    apps:
      - {kind: trace, path: cpu.csv, format: csv, time_column: t, time_unit: s, value_column: load, scale: fraction, loop: true, interpolate: true, pieces: 2}
      - {kind: trace, samples: [5, 10, 0], step: 1m}
      - {kind: load, cpu: 10%, at: 1m, for: 2m, weight: 2, cap: 50%}
  - name: batch
    type: rich
    datacenter: [east, west]
    apps:
      - {kind: task, name: sum, work: 20000, cores: all, input: 10MB, read: 20MB, write: 5MB, output: 1MB}
      - {kind: script, name: ping, repeat: 2, ordered: true, steps: [{compute: 100}, {send: pong, size: 1MB}, {sleep: 1s}]}
      - {kind: script, name: pong, repeat: 2, steps: [{recv: ping}, {write: 1MB}]}
  - {name: booked, type: plain, reserve: {hold: 1m, confirm: 30s}, apps: [{kind: task, name: long, work: 200000}]}
  - {name: worker, type: plain, count: 2, datacenter: cheapest}

transfers:
  - {id: backup, at: 1m, from: 1.1.0.0, to: 2.1.0.0, size: 100MB}
  - {file: flows.csv}

events:
  - {at: 40s, migrate: db, to: 1.2.0.0}
  - {at: 50s, pause: long}
  - {at: 55s, resume: long}
  - {at: 60s, suspend: booked}
  - {at: 70s, resume: booked}
  - {at: 80s, hibernate: traced-1}
  - {at: 100s, resume: traced-1}
  - {at: 110s, resize: db, vcpus: 2, ram: 1GB}
  - {at: 3m, link: ["0", "1"], bandwidth: 500Mbps, delay: 1ms}
  - {at: 6m, fail_link: 2.3.0.0, for: 5s}
  - {at: 7m, fail: 2.3.0.0, for: 30s}
  - {at: 8m, power_off: 2.4.0.0}
  - {at: 9m, power_on: 2.4.0.0}
  - {at: 9m, shutdown: db}

faults:
  - {hosts: [2.4.0.0], every: {exponential: 1d}, for: {uniform: [10s, 1m]}}

brokers:
  - name: lab
    vms: [worker]
    policy: queue
    retries: 1
    at: 10s
    until: 9m
    tasks: [{name: render, count: 6, every: 5s, work: {uniform: [5000, 15000]}, input: 1MB}]

provider:
  at: east
  choice: first-fit
  queue: backfilling
  reserved_hosts: 1
  energy_price: 0.2
  sla: {discount: 20%, priority_surcharge: 50%, extension_surcharge: 10%, compensation: 5%}
  slas:
    gold: {priority_surcharge: 100%, prices: {plain: 0.08}}

users:
  - {name: guest, count: 3, every: 30s, from: west, max_wait: 1m, extend: 50%, rent: [{type: plain, count: 2, for: 2m, apps: [{kind: task, work: 30000}]}]}
  - {name: vip, priority: true, sla: gold, rent: [{type: plain, for: 3m, on_failure: restart}]}

jobs:
  - {name: job, path: jobs.swf, format: swf, datacenter: east, as: work, logged_mips: 2000, max_vcpus: 4, owner: grid, ram: 256MB, dirty_rate: 1MB/s}

sweep:
  vary:
    datacenters.0.migration.rounds: [1, 5]
  seeds: 2
  until: {energy_kwh: 5%}
  max_seeds: 4
  metrics: [energy_kwh]
