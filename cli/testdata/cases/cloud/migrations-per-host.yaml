# Alone, 1 GB takes 8 s. Two leave host 1 and share its port; the third has its own.
# expect migrations[1].finish_s, migrations[2].finish_s, migrations[3].finish_s = 26, 26, 18 +- 0.001
# With one for each host the second waits for the first, and the third for none.
# run --set datacenters.0.migration.max_per_host=1
# expect migrations[1].finish_s, migrations[2].finish_s, migrations[3].finish_s = 18, 26, 18 +- 0.001
# A destination counts too.
# run --set datacenters.0.migration.max_per_host=1 --set events.1.at=30s --set events.2.to=1.3.0.0
# expect migrations.finish_s = 18, 26, 38 +- 0.001
datacenters:
  - migration: {mode: cold}
    hosts: [{count: 5, cores: 2, mips: 1000, ram: 8GB}]
vms:
  - {name: a, count: 2, host: 1.1.0.0, ram: 1GB, dirty_rate: 0}
  - {name: b, host: 1.2.0.0, ram: 1GB, dirty_rate: 0}
events:
  - {at: 10s, migrate: a-1, to: 1.3.0.0}
  - {at: 10s, migrate: a-2, to: 1.4.0.0}
  - {at: 10s, migrate: b, to: 1.5.0.0}
