package report_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/result"
	"github.com/simcloudis/simcloud/result/report"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

func ExampleWrite() {
	dir, _ := os.MkdirTemp("", "results")
	defer os.RemoveAll(dir)
	folder, _ := result.Create(dir, result.Options{Outputs: []string{"report"}, Interval: time.Second, Report: report.Write})

	cloud, _ := internet.New(sim.New(1), internet.Config{})
	d, _ := cloud.AddDatacenter(datacenter.Config{})
	_ = d.AddHosts(1, host.Spec{Cores: 1, MIPS: 1000, RAM: unit.GB})
	subject := result.Subject{Cloud: cloud}
	folder.Record(subject)
	_, _ = d.Create(vm.Spec{RAM: unit.MB, Apps: []vm.App{{App: app.Task{Work: 5000}}}})
	cloud.Engine().Run()

	summary := result.Summarize(subject)
	summary.Name, summary.Complete = "one task", true
	fmt.Println(folder.Close(summary))
	page, _ := os.ReadFile(filepath.Join(dir, result.ReportFile))
	fmt.Println(strings.Contains(string(page), "<title>one task"))
	// Output:
	// <nil>
	// true
}
