package bench

import (
	"fmt"
	"testing"

	"github.com/simcloudis/simcloud/scenario"
)

func BenchmarkProvider(b *testing.B) {
	for _, hosts := range []int{128, 1024} {
		b.Run(fmt.Sprint("hosts=", hosts), func(b *testing.B) {
			run(b, "provider", scenario.Options{Set: []string{fmt.Sprint("datacenters.0.hosts.0.count=", hosts)}})
		})
	}
}
