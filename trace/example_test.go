package trace_test

import (
	"fmt"

	"github.com/simcloudis/simcloud/sim"
	"github.com/simcloudis/simcloud/trace"
)

func ExampleReadUsage() {
	set, err := trace.ReadUsage("testdata/two-vms", trace.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, series := range set.Series {
		fmt.Println(series.Name, series.Samples)
	}
	// Output:
	// busy [80% 95% 100%]
	// quiet [2% 0% 3.5%]
}

func ExampleSynthetic() {
	day := trace.Synthetic(sim.New(1).Stream("web-1"), 288)
	fmt.Println(len(day), "samples")
	// Output: 288 samples
}

func ExampleOpenJobs() {
	jobs, err := trace.OpenJobs("testdata/small.swf", trace.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer jobs.Close()
	for jobs.Next() {
		job := jobs.Job()
		fmt.Println(job.ID, job.Submit, job.RunTime, job.Cores)
	}
	fmt.Println(jobs.Report().Skipped, "skipped;", jobs.Err())
	// Output:
	// 1 0s 1m40s 4
	// 3 1m0s 1h0m0s 16
	// 1 skipped; <nil>
}
