package sim

import "slices"

// Incidental marks a timer that also serves what housekeeping sets off, such as
// a migration. It keeps a run going, but is no sign of work to [Engine.HasWork].
func (t *Timer) Incidental() { t.incidental = true }

// HasWork reports whether a timer is pending that is neither housekeeping nor
// incidental. Housekeeping that asks this first cannot keep a run going for ever.
// It may look at every pending timer.
func (e *Engine) HasWork() bool {
	return slices.ContainsFunc(e.queue.entries, func(pending entry) bool {
		t := pending.timer
		return t.Pending() && !t.housekeeping && !t.incidental
	})
}
