package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// leastGarbage is how far the heap may always grow between two collections. By
// Go's own rule, a run with a small heap and many short-lived VMs would collect
// all the time.
const leastGarbage = 20 << 20

// paceCollector applies leastGarbage to the process, unless the user has set GOGC.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		repace(struct{}{})
	}
}

// repace sets the percentage for the present heap, and runs again after the next collection.
func repace(struct{}) {
	const smallestHeap = 4 << 20 // that Go applies the percentage to
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(100, 100*leastGarbage/max(live[0].Value.Uint64(), smallestHeap))))
	runtime.AddCleanup(new(*int), repace, struct{}{})
}
