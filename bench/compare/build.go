package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/simcloudis/simcloud/bench/internal/workload"
)

const module = "github.com/simcloudis/simcloud"

// output runs a command and returns what it printed, or an error with its first complaints.
func output(cmd *exec.Cmd) (string, error) {
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%w\n%.600s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(printed)), err
}

func buildSimcloud(ctx context.Context, dir string) (string, error) {
	if _, err := output(exec.CommandContext(ctx, "go", "build", "-o", dir, module+"/cmd/simcloud")); err != nil {
		return "", fmt.Errorf("building simcloud: %w", err)
	}
	return exec.LookPath(filepath.Join(dir, "simcloud"))
}

// A driver is a peer's compiled program. The zero value is one that could not be compiled.
type driver struct{ path, version string }

// compile returns a driver from the user's cache, where it compiles it first if need be.
func compile(ctx context.Context, d workload.Driver, log io.Writer) (driver, error) {
	root, err := output(exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", module))
	if err != nil {
		return driver{}, fmt.Errorf("finding the repository: %w", err)
	}
	source := filepath.Join(root, "bench", "peers", d.Name+".cpp")
	text, err := os.ReadFile(source)
	if err != nil {
		return driver{}, err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return driver{}, err
	}
	path := filepath.Join(cache, "simcloud", "peers", fmt.Sprintf("%s-%.6x", d.Name, sha256.Sum256(text)))
	if version, err := output(exec.CommandContext(ctx, path, "--version")); err == nil {
		return driver{path, version}, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return driver{}, err
	}
	fmt.Fprintln(log, "Compiling", d.Name)
	args := append([]string{"-O2", "-std=c++17", source, "-o", path}, strings.Fields(d.Link)...)
	if _, err := output(exec.CommandContext(ctx, cmp.Or(os.Getenv("CXX"), "g++"), args...)); err != nil {
		return driver{}, fmt.Errorf("on Debian it needs: apt-get install %s\n%w", d.Packages, err)
	}
	version, err := output(exec.CommandContext(ctx, path, "--version"))
	if err != nil {
		return driver{}, err
	}
	return driver{path, version}, nil
}
