// Package tcp is the two ends of a connection, as state machines that do no I/O.
// Their owner hands them segments and the time, asks a [Sender] for a segment
// whenever its port is free, and calls Expire at their Deadline. Package frame says
// which RFCs they follow.
package tcp
