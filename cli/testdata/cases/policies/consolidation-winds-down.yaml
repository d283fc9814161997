# The looped traces never let the policy rest, and 2 GB take over 16 s to move,
# which is three periods. Plans come at 5, 10... 30 s, while the task runs. The run
# ends when their migrations have: at worst all 11 VMs through one port, in 11 * 17 s.
# expect summary.tasks.completed = 1
# expect summary.tasks.makespan_s > 30 && summary.tasks.makespan_s < 35
# expect summary.consolidation.plans = 6
# expect summary.migrations.completed > 0 && summary.migrations.unfinished == 0
# expect summary.end_time_s < 35 + 11 * 17
# Nor do hosts that boot and shut down for the moves keep it going.
# run --set datacenters.0.power_policy=on-demand --set datacenters.0.hosts.0.boot.time=21s --set datacenters.0.hosts.0.shutdown.time=21s
# expect summary.consolidation.plans * 5 < summary.tasks.makespan_s && summary.tasks.makespan_s < summary.consolidation.plans * 5 + 5
# A transfer is work. Alone 10 GB take 80 s, and the plans go on until it has ended.
# run --set transfers=[{"from":"1.5.0.0","to":"1.6.0.0","size":"10GB"}]
# expect summary.consolidation.plans * 5 < sum(transfers.finish_s) && sum(transfers.finish_s) < summary.consolidation.plans * 5 + 5
# So is a disk that is read for 62 s before the task's 30 s and more.
# run --set datacenters.0.hosts.0.disk_bandwidth=1MB/s --set vms.1.apps.0.read=62MB
# expect summary.consolidation.plans >= 18
# The polls of a federation that has nowhere to move VMs to are no work.
# run --set datacenters.1={"hosts":[{"cores":1,"mips":1,"ram":"1MB"}]} --set datacenters.0.thresholds.cpu=10% --set federation.migrate_every=10s
# expect summary.consolidation.plans = 6
# With a duration the plans go on until then.
# run --set duration=301s
# expect summary.consolidation.plans = 60
datacenters:
  - hosts: [{count: 6, cores: 2, mips: 1000, ram: 16GB, power: {idle: 100W, max: 200W}}]
    overcommit: {cpu: unlimited}
    consolidation: {policy: power-aware, every: 5s}
vms:
  - name: v
    count: 10
    ram: 2GB
    dirty_rate: 1MB/s
    apps:
      - {kind: trace, synthetic: 20, step: 7s, loop: true}
      - {kind: trace, samples: [0, 90, 10, 80, 0], step: {uniform: [5s, 20s]}, loop: true}
  - {name: t, ram: 1GB, dirty_rate: 0, apps: [{kind: task, work: 30000}]}
