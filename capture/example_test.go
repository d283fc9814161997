package capture_test

import (
	"fmt"
	"io"
	"log"

	"github.com/simcloudis/simcloud/capture"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/netlayer"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// A migration of one live round is six packets.
func Example() {
	engine := sim.New(1)
	cloud, _ := internet.New(engine, internet.Config{})
	dc, _ := cloud.AddDatacenter(datacenter.Config{})
	_ = dc.AddHosts(2, host.Spec{Cores: 4, MIPS: 1000, RAM: 8 * unit.GB})

	file := io.Discard // or one to open in Wireshark
	writer, err := capture.Start(file, engine, cloud.Network(), capture.Filter{Classes: []netlayer.Class{netlayer.Migration}})
	if err != nil {
		log.Fatal(err)
	}
	web, _ := dc.Create(vm.Spec{Name: "web", RAM: unit.GB})
	_ = cloud.Migrate(web, dc.Hosts()[1].Address(), nil)
	engine.Run()
	if err := writer.Close(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(writer.Packets(), "packets")
	// Output: 6 packets
}
