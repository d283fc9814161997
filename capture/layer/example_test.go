package layer_test

import (
	"bytes"
	"fmt"
	"log"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/pcapgo"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/capture"
	"github.com/simcloudis/simcloud/capture/layer"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// Capture a migration, and decode it with gopacket.
func Example() {
	engine := sim.New(1)
	cloud, _ := internet.New(engine, internet.Config{})
	dc, _ := cloud.AddDatacenter(datacenter.Config{})
	_ = dc.AddHosts(2, host.Spec{Cores: 4, MIPS: 1000, RAM: 8 * unit.GB})

	var file bytes.Buffer
	writer, err := capture.Start(&file, engine, cloud.Network(), capture.Filter{})
	if err != nil {
		log.Fatal(err)
	}
	web, _ := dc.Create(vm.Spec{Name: "web", RAM: unit.GB, Apps: []vm.App{{App: app.Task{Work: 60_000}}}})
	engine.RunUntil(10 * time.Second)
	_ = cloud.Migrate(web, dc.Hosts()[1].Address(), nil)
	engine.Run()
	if err := writer.Close(); err != nil {
		log.Fatal(err)
	}

	reader, err := pcapgo.NewReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	for data, info, err := reader.ReadPacketData(); err == nil; data, info, err = reader.ReadPacketData() {
		packet := gopacket.NewPacket(data, reader.LinkType(), gopacket.Default)
		header, _ := packet.Layer(layer.LayerTypeHeader).(*layer.Header)
		what := header.Order
		if m, ok := packet.Layer(layer.LayerTypeMigration).(*layer.Migration); ok {
			what = m.Message.String()
		}
		fmt.Printf("%2d s %v > %v %s\n", info.Timestamp.Unix(), header.From, header.To, what)
	}
	// Output:
	//  0 s 1.0.0.0 > 1.1.0.0 create web
	// 10 s 1.0.0.0 > 1.1.0.0 migrate web
	// 10 s 1.1.0.0 > 1.2.0.0 VM_RES_RESERVATION
	// 10 s 1.2.0.0 > 1.1.0.0 VM_RES_RESERVATION_ACK
	// 10 s 1.1.0.0 > 1.2.0.0 VM_MIGRATION round 1 1GB
	// 18 s 1.1.0.0 > 1.2.0.0 VM_MIGRATION last 0B
	// 18 s 1.2.0.0 > 1.1.0.0 VM_MIGRATION_FINISH
	// 18 s 1.1.0.0 > 1.2.0.0 VM_MIGRATION_FINISH_ACK
}
