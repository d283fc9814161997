package cli

import (
	"bytes"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// askForHugePages has the start of the heap lie on huge pages, where the system gives
// those only on request. In a virtual machine, page faults are otherwise half of a
// short run. It leaves the collector off.
//
// Go has no such setting, so this marks a block and frees it for the heap to grow into.
// The block takes no memory until then.
func askForHugePages() {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if bytes.Contains(mode, []byte("[madvise]")) {
		debug.SetGCPercent(-1)
		_ = unix.Madvise(make([]byte, 64<<20), unix.MADV_HUGEPAGE) // a refusal costs only time
		runtime.GC()
	}
}
