package topofile_test

import (
	"fmt"
	"log"
	"path/filepath"
	"time"

	"github.com/simcloudis/simcloud/netlayer/topofile"
)

func Example() {
	file, err := topofile.Read(filepath.Join("testdata", "triangle.graphml"), topofile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	paris, err := file.Find("paris")
	if err != nil {
		log.Fatal(err)
	}
	graph, notes, err := file.Graph([]string{paris, "Zürich"}, topofile.Fallback{})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range graph.Edges {
		fmt.Println(e.A, e.B, e.Bandwidth, e.Delay.Round(100*time.Microsecond))
	}
	fmt.Println(filepath.ToSlash(notes[0]))
	// Output:
	// Zürich Paris 10Gbps 2.4ms
	// Zürich Milan 2.48832Gbps 1.1ms
	// testdata/triangle.graphml: left out 1 link without a speed, which no path between datacenters takes; set internet.bandwidth to keep all
}
