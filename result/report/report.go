// Package report writes a run's report.html, for a program that makes its result
// folder without a scenario. It is apart from package result so that others need
// not carry its libraries.
package report

import (
	"io"

	pages "github.com/simcloudis/simcloud/internal/report"
	"github.com/simcloudis/simcloud/result"
)

// Write writes one HTML page that needs no network. Give it to [result.Create] as
// the option Report, or call it for a folder from [result.Open].
func Write(w io.Writer, results *result.Results) error { return pages.Write(w, results) }
