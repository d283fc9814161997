# A full load comes at 20 s. The clock goes from 25% to 50% at once, to 75% after the
# dwell of 10 s, and to 100% after another. The watts are those of each level at full use.
# expect state(1.1.0.0, 19s).power_w, state(1.1.0.0, 21s).power_w, state(1.1.0.0, 31s).power_w, state(1.1.0.0, 41s).power_w = 20, 70, 120, 200
# expect summary.sla.unmet_mi = 10 * 500 + 10 * 250
# expect summary.energy_kwh = (20 * 20 + 10 * 70 + 10 * 120 + 20 * 200 + 10 * 75 + 10 * 50 + 20 * 20) / 3.6e6 +- 0.01%
# Ondemand goes all the way at once, up at 20 s and down at 60 s.
# run --set datacenters.0.hosts.0.dvfs.governor=ondemand
# expect summary.sla.unmet_mi = 0
# expect summary.energy_kwh = (60 * 20 + 40 * 200) / 3.6e6 +- 0.01%
duration: 100s
datacenters:
  - hosts:
      - cores: 1
        mips: 1000
        ram: 8GB
        power: {idle: 100W, max: 200W}
        dvfs:
          governor: conservative
          dwell: 10s
          levels:
            - {clock: 25%, power: {idle: 20W, max: 40W}}
            - {clock: 50%, power: {idle: 50W, max: 70W}}
            - {clock: 75%, power: {idle: 75W, max: 120W}}
vms:
  - {ram: 1GB, lifetime: 200s, apps: [{kind: load, at: 20s, cpu: 100%, for: 40s}]}
