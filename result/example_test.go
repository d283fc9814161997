package result_test

import (
	"fmt"
	"os"
	"time"

	"github.com/simcloudis/simcloud/app"
	"github.com/simcloudis/simcloud/datacenter"
	"github.com/simcloudis/simcloud/host"
	"github.com/simcloudis/simcloud/internet"
	"github.com/simcloudis/simcloud/monitor"
	"github.com/simcloudis/simcloud/result"
	"github.com/simcloudis/simcloud/scenario"
	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/unit"
	"github.com/simcloudis/simcloud/vm"
)

// A cloud that is built in Go writes the same folder as a scenario does.
func ExampleCreate() {
	dir, _ := os.MkdirTemp("", "results")
	defer os.RemoveAll(dir)
	folder, _ := result.Create(dir, result.Options{Outputs: result.Outputs(), Interval: time.Second})

	engine := sim.New(1)
	recorder, _ := monitor.New(engine, folder.MonitorEncoder(), monitor.Options{})
	cloud, _ := internet.New(engine, internet.Config{Monitor: recorder})
	defer cloud.Close()
	d, _ := cloud.AddDatacenter(datacenter.Config{})
	_ = d.AddHosts(1, host.Spec{Cores: 1, MIPS: 1000, RAM: unit.GB})
	subject := result.Subject{Cloud: cloud}
	folder.Record(subject)

	_, _ = d.Create(vm.Spec{RAM: unit.MB, Apps: []vm.App{{App: app.Task{Work: 5000}}}})
	engine.Run()

	summary := result.Summarize(subject)
	summary.Complete = recorder.Close(true) == nil
	_ = folder.Close(summary)

	results, _ := result.Open(dir)
	back, _ := results.Summary()
	fmt.Println(results.Run().Complete, back.Work, results.Has("tasks"), results.Has("scenario"))
	// Output: true 5000 true false
}

// A cloud can be summed up at any time of its run.
func ExampleSummarize() {
	s, _ := scenario.Load("migration", scenario.Options{})
	run, _ := s.Start(nil)
	for range 2 {
		engine := run.Cloud().Engine()
		engine.RunUntil(engine.Now() + s.Duration()/2)
		summary := result.Summarize(run.Subject())
		fmt.Printf("at %.0f s: %+v\n", summary.EndTime, summary.Transfers)
	}
	// Output:
	// at 60 s: {Completed:0 Dropped:0 Unfinished:1}
	// at 120 s: {Completed:1 Dropped:0 Unfinished:0}
}
