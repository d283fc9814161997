package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"
)

// A measurement is what one process used and printed.
type measurement struct {
	CPU      float64 // seconds, user and system
	MB       float64 // the peak resident memory, or 0 if the system does not tell
	TimedOut bool
	Printed  string
}

const measureArgument = "--measure-child"

// measure runs a command in dir. On Linux a child's peak memory starts at that of
// its parent, and this process holds whole workloads, so a fresh copy of it starts the command.
func measure(ctx context.Context, dir string, timeout time.Duration, command ...string) (measurement, error) {
	var m measurement
	if err := ctx.Err(); err != nil {
		return m, err
	}
	self, err := os.Executable()
	if err != nil {
		return m, err
	}
	// Killing the copy would orphan the command. Ctrl-C reaches both by itself.
	cmd := exec.Command(self, append([]string{measureArgument, timeout.String()}, command...)...)
	cmd.Dir = dir
	printed, err := output(cmd)
	if err != nil {
		return m, err
	}
	err = json.Unmarshal([]byte(printed), &m)
	return m, err
}

// measureIfAsked does the part of measure's fresh copy and exits, if this process is one.
func measureIfAsked() {
	if len(os.Args) < 4 || os.Args[1] != measureArgument {
		return
	}
	if err := measureChild(os.Args[2], os.Args[3:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func measureChild(limit string, command []string) error {
	timeout, err := time.ParseDuration(limit)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	printed, err := output(cmd)
	if err != nil && ctx.Err() == nil {
		return err
	}
	m := measurement{TimedOut: err != nil, Printed: printed}
	if state := cmd.ProcessState; state != nil {
		m.CPU, m.MB = (state.UserTime() + state.SystemTime()).Seconds(), peakBytes(state)/1e6
	}
	return json.NewEncoder(os.Stdout).Encode(m)
}

// A sample is the runs of one command. One that timed out is the last.
type sample []measurement

func (s sample) timedOut() bool { return len(s) > 0 && s[len(s)-1].TimedOut }

func (s sample) finished() bool { return len(s) > 0 && !s.timedOut() }

func (s sample) cpu() float64 { return s.median(func(m measurement) float64 { return m.CPU }) }

func (s sample) median(of func(measurement) float64) float64 {
	values := make([]float64, len(s))
	for i, m := range s {
		values[i] = of(m)
	}
	slices.Sort(values)
	return (values[(len(s)-1)/2] + values[len(s)/2]) / 2
}

func (s sample) cpuCell() string {
	switch {
	case len(s) == 0:
		return ""
	case s.timedOut():
		return fmt.Sprintf("stopped at %.0f", s[len(s)-1].CPU)
	}
	return fmt.Sprintf("%.2f", s.cpu())
}

func (s sample) memoryCell() string {
	if !s.finished() || s[0].MB == 0 {
		return ""
	}
	return fmt.Sprintf("%.0f", s.median(func(m measurement) float64 { return m.MB }))
}

// ratioCell is empty unless both sides finished.
func ratioCell(over, under sample) string {
	if !over.finished() || !under.finished() {
		return ""
	}
	return fmt.Sprintf("%.1f", over.cpu()/under.cpu())
}
