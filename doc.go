// Package simcloud is the root of a packet-level cloud simulator, and holds no
// code. Start with package internet to build a cloud in Go, with package scenario
// to run one from a file, or with cmd/simcloud for the command.
//
// Later releases keep this API, but may add to it: fields to a struct, constants to
// a list, and methods to an interface that only simcloud implements. So name the
// fields in a literal. What is marked as wiring is for simcloud's own packages, and
// may change.
package simcloud
