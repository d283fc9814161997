package vm

// warmer is a VM as its processor calls it before a job finishes. In a large cloud
// the VM has long left the processor's caches by then, and what follows would wait
// for its parts one after the other. Copying it fetches them all at once.
type warmer VM

func (w *warmer) Fire() {
	const recent = 1000 // events
	now := w.world.Engine.Events()
	if now-w.lastFinish > recent && len(w.processes) > 0 {
		fetch(VM(*w), w.processes[0])
	}
	w.lastFinish = now
}

//go:noinline
func fetch(VM, Process) {}
