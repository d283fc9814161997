// Package wiring lets the model's packages work each other in ways that other
// programs cannot, so that those ways may change between releases.
package wiring

import "github.com/simcloudis/simcloud/unit"

// Key is asked for by an exported function that is only for simcloud's own
// packages. No other module can make one.
type Key struct{ _ struct{} }

// Unmoved is the error of an access to storage that was cancelled with so much
// still to move.
type Unmoved unit.Bytes

func (u Unmoved) Error() string { return unit.Bytes(u).String() + " were not moved" }
