package migration_test

import (
	"fmt"
	"log"
	"time"

	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/migration"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// One live round of 1 GB takes 8 s at 1 Gbit/s. The 200 MB that the VM dirties
// meanwhile are sent while it is paused.
func Example() {
	cloud, err := internet.New(sim.New(1), internet.Config{})
	if err != nil {
		log.Fatal(err)
	}
	config := migration.DefaultConfig()
	config.Rounds = 1
	d, err := cloud.AddDatacenter(datacenter.Config{Migration: config})
	if err != nil {
		log.Fatal(err)
	}
	if err := d.AddHosts(2, host.Spec{Cores: 4, MIPS: 1000, RAM: 8 * unit.GB}); err != nil {
		log.Fatal(err)
	}
	v, err := d.Create(vm.Spec{RAM: unit.GB, DirtyRate: 25 * unit.MBPerSecond})
	if err != nil {
		log.Fatal(err)
	}
	err = d.Migrate(v, d.Hosts()[1].Address(), func(r migration.Record) {
		fmt.Println(r.State, r.Bytes.Approx(), r.Downtime.Round(10*time.Millisecond))
	})
	if err != nil {
		log.Fatal(err)
	}
	cloud.Engine().Run()
	// Output: completed 1.2GB 1.6s
}
