package trace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simcloudis/simcloud/internal/input"
)

const (
	// maxFaultsPerFile keeps one file of something else from hiding the other
	// damaged files.
	maxFaultsPerFile = 5
	maxFaults        = 100
)

// scan goes through the rows of the files under a path, all of one format, and
// keeps the report and the faults.
type scan struct {
	path    string
	options Options
	want    Kind // empty for any
	formats []format
	files   input.Files
	walk    *input.Walk

	format *format
	source *input.Source
	sheet  *input.Sheet
	layout input.Layout
	width  int

	report     Report
	stored     []string // the files on disk that were read
	taken      []found  // their format
	others     []found  // formats that were not read
	faults     input.Faults
	faultsAt   int    // how many there were before this file
	recordsAt  int64  // likewise
	wholeJob   string // the ID in the last usable row of SWF that was not a part of a job
	rowDamaged bool
	fileDone   bool
	stopped    bool
}

// found is a format that some files have.
type found struct {
	format *format
	files  int
	first  string
}

// startScan opens the first file that holds the wanted kind.
func startScan(path string, options Options, want Kind) (*scan, error) {
	options, err := options.checked()
	if err != nil {
		return nil, err
	}
	s := &scan{path: path, options: options, want: want, formats: allFormats(), files: input.Files{Root: options.Root}}
	if s.walk, err = s.files.Walk(path); err != nil {
		return nil, err
	}
	if !s.nextFile() {
		defer s.close()
		if len(s.faults) == 0 {
			s.faults.Addf(input.Position{File: path}, "%s", s.whyNothing())
		}
		return nil, s.faults.Err()
	}
	return s, nil
}

func (s *scan) close() { s.walk.Close() }

func (s *scan) whyNothing() string {
	passedOver := slices.Concat(s.report.PassedOver, s.walk.PassedOver)
	switch {
	case len(s.others) > 0 && s.options.Format != "":
		return fmt.Sprintf("no file here holds %s in the format %s; there is %s", s.wanted(), s.options.Format, listFound(s.others))
	case len(s.others) > 0:
		return fmt.Sprintf("no file here holds %s; there is %s", s.wanted(), listFound(s.others))
	case len(passedOver) > 0:
		return "there are no trace files here, only subfolders or other files such as " + passedOver[len(passedOver)-1] +
			"; a subfolder is read if the path names it, or matches it with *"
	}
	return "the folder is empty"
}

func (s *scan) wanted() string { return s.want.noun() }

func (k Kind) noun() string {
	switch k {
	case KindUsage:
		return "CPU use"
	case KindJobs, KindMachines:
		return string(k)
	case KindOther:
		return "nothing to replay"
	}
	return "a trace"
}

func listFound(all []found) string {
	var parts []string
	for _, f := range all {
		if f.files == 1 {
			parts = append(parts, fmt.Sprintf("%s (%s)", f.format.name, f.first))
		} else {
			parts = append(parts, fmt.Sprintf("%s (%d files, such as %s)", f.format.name, f.files, f.first))
		}
	}
	return strings.Join(parts, ", ")
}

// nextFile moves to the next file of the scan's format.
func (s *scan) nextFile() bool {
	for !s.stopped {
		if len(s.faults) >= maxFaults {
			s.halt("there are too many faults; the other files were not read")
			break
		}
		if s.source = s.walk.Next(); s.source == nil {
			break
		}
		s.faultsAt, s.recordsAt, s.fileDone, s.wholeJob = len(s.faults), s.report.Records, false, ""
		if s.source.Err != nil {
			s.faults.Add(s.whole(), s.source.Err)
		} else if s.openSheet() {
			return true
		}
	}
	return false
}

func (s *scan) whole() input.Position { return input.Position{File: s.source.Path} }

// openSheet reports whether the source is to be read.
func (s *scan) openSheet() bool {
	s.sheet = s.source.Sheet()
	s.sheet.DecimalMark, s.sheet.DateOrder = s.options.decimalMark(), input.DateOrder(s.options.DateOrder)
	layouts := s.sheet.Layouts()
	f, layout := s.overrule(layouts)
	switch {
	case s.sheet.Err() != nil && (f == nil || len(layout.Rows) < 2):
		s.faults.Add(s.whole(), s.sheet.Err())
	case s.sheet.IsEmpty():
		s.faults.Addf(s.whole(), "the file is empty")
	case s.sheet.IsTopology() && s.source.Alone:
		s.faults.Addf(s.whole(), "this is not a trace but a BRITE topology; give it to a scenario as internet.topology.file")
	case f == nil && s.source.Alone:
		s.faults.Addf(s.whole(), "this is not a trace: no rows of numbers start in its first lines")
	case f == nil || s.sheet.IsTopology():
		s.report.PassedOver = append(s.report.PassedOver, s.source.Path)
	case s.takes(f, layout):
		s.format, s.layout, s.width = f, layout, f.width(layout)
		s.sheet.Use(layout, s.width)
		s.recordFile()
		return true
	}
	return false
}

// overrule detects the format, and lets the user's choice stand where detection
// found only a table or a column of numbers.
func (s *scan) overrule(layouts []input.Layout) (*format, input.Layout) {
	f, layout := detect(s.formats, layouts)
	asked := formatNamed(s.formats, s.options.Format)
	if f == nil || asked == nil || s.asksFor(f) {
		return f, layout
	}
	table, isTable := firstTable(layouts)
	switch unsure := f.name == CSV || f.name == PlanetLab; {
	case asked.name == CSV && isTable && (s.source.Alone || s.options.namesColumns() || unsure):
		if unsure {
			layout = table
		}
		return asked, layout
	case asked.name == PlanetLab && unsure && (s.source.Alone || layout.Header == nil):
		return asked, layouts[len(layouts)-1]
	case asked.shape != "" && f.name == CSV && (s.source.Alone || table.Width >= asked.least):
		return asked, table
	}
	return f, layout
}

// asksFor reports whether the format setting allows f.
func (s *scan) asksFor(f *format) bool {
	switch asked := s.options.Format; asked {
	case "", f.name:
		return true
	case GWF: // the two share a file extension
		return f.name == Workflow && s.source.Alone
	default:
		return strings.HasPrefix(string(f.name), string(asked)+"-")
	}
}

// takes reports whether a file of format f is read, and accounts for it if not.
func (s *scan) takes(f *format, l input.Layout) bool {
	wrongFormat, wrongKind := !s.asksFor(f), s.want != "" && f.kind != s.want
	// Rows of numbers that fit nothing may be a damaged part of what is wanted.
	unknown := f.name == CSV && l.Header == nil && !wrongFormat
	switch {
	case s.source.Alone && wrongFormat:
		s.faults.Addf(s.whole(), "the file has the format %s, not %s", f.name, s.options.Format)
	case (s.source.Alone || unknown) && wrongKind:
		s.faults.Addf(s.whole(), "%s", s.wrongKind(f, l))
	case wrongFormat || wrongKind || f.name == GoogleSchema && !s.source.Alone && s.options.Format != f.name:
		s.report.PassedOver = append(s.report.PassedOver, s.source.Path)
		if f.name != GoogleSchema {
			s.others = addFound(s.others, f, s.source.Name)
		}
	case s.format != nil && s.format != f:
		s.refuseMixture(f)
	default:
		return true
	}
	return false
}

func (s *scan) wrongKind(f *format, l input.Layout) string {
	if f.name == CSV || f.name == PlanetLab {
		if key := formatNamed(s.formats, Workflow).onlyMissingKey(l.Header); key != "" && s.want == KindJobs {
			return fmt.Sprintf("the header has no column %q, which the format %s needs", key, Workflow)
		}
		return fmt.Sprintf("this is no known format of %s: its rows do not have the fields of one", s.wanted())
	}
	text := fmt.Sprintf("the file has the format %s, which holds %s, where %s must be", f.name, f.kind.noun(), s.wanted())
	if f.noUse != "" {
		text += "; " + f.noUse
	}
	return text
}

func addFound(all []found, f *format, name string) []found {
	if i := slices.IndexFunc(all, func(other found) bool { return other.format == f }); i >= 0 {
		all[i].files++
		return all
	}
	return append(all, found{f, 1, name})
}

// refuseMixture names the formats of all the files, and ends the scan.
func (s *scan) refuseMixture(f *format) {
	all := addFound(slices.Clone(s.taken), f, s.source.Name)
	for source := s.walk.Next(); source != nil; source = s.walk.Next() {
		if source.Err == nil {
			if f, _ := detect(s.formats, source.Sheet().Layouts()); f != nil && f.name != GoogleSchema && s.asksFor(f) && (s.want == "" || f.kind == s.want) {
				all = addFound(all, f, source.Name)
			}
		}
	}
	var names []string
	for _, each := range all {
		names = append(names, string(each.format.name))
	}
	s.halt("the files have several formats: %s; %s, or give a pattern that matches one", listFound(all), input.Choices("format", names...))
}

func (s *scan) recordFile() {
	r := &s.report
	r.Format, r.Kind = s.format.name, s.format.kind
	r.Files++
	s.taken = addFound(s.taken, s.format, s.source.Name)
	s.stored = append(s.stored, s.source.Stored)
	for _, at := range s.layout.Titles {
		r.adjust("lines of text above the data, passed over as a title", at)
	}
	if s.format.name == PlanetLab && s.layout.Header != nil {
		r.adjust("lines of text above the data, passed over as a title", s.layout.At)
	}
}

// nextRow moves to the file's next row that has the right shape.
func (s *scan) nextRow() bool {
	for !s.stopped && !s.fileDone {
		if !s.sheet.Next() {
			s.faults.Add(s.whole(), s.sheet.Err())
			if s.report.Records == s.recordsAt && len(s.faults) == s.faultsAt {
				s.faults.Addf(s.layout.At, "the file has a header but no rows")
			}
			s.fileDone = true
			break
		}
		s.report.Records++
		s.rowDamaged = false
		if s.sheet.RowErr() == nil {
			return true
		}
		s.damage(s.sheet.RowErr())
	}
	return false
}

// damage notes the first fault of the row, unless err is nil.
func (s *scan) damage(err error) {
	if err == nil || s.rowDamaged {
		return
	}
	s.rowDamaged = true
	if len(s.faults)-s.faultsAt == maxFaultsPerFile {
		s.faults.Addf(s.sheet.Position(), "this line is damaged too; the rest of the file was not read")
		s.fileDone = true
		return
	}
	s.faults.Add(s.sheet.Position(), err)
}

// refuseFile notes a fault for which the rest of the file is not read.
func (s *scan) refuseFile(at input.Position, format string, args ...any) {
	s.faults.Addf(at, format, args...)
	s.fileDone, s.rowDamaged = true, true
}

// halt notes a fault of the path as a whole, and ends the scan.
func (s *scan) halt(format string, args ...any) {
	s.faults.Addf(input.Position{File: s.path}, format, args...)
	s.stopped = true
}

func (s *scan) skip(reason string) { s.report.skip(reason, s.sheet.Position()) }
func (s *scan) adjust(what string) { s.report.adjust(what, s.sheet.Position()) }

// finish completes the report, and returns the faults.
func (s *scan) finish() error {
	if err := s.faults.Err(); err != nil {
		return err
	}
	r := &s.report
	s.options.noteIdle(r)
	if len(s.others) > 0 {
		r.note("files of other formats were passed over: " + listFound(s.others))
	}
	r.PassedOver = append(r.PassedOver, s.walk.PassedOver...)
	slices.Sort(r.PassedOver)
	sums := s.files.Checksums()
	r.Checksums = make(map[string]string)
	for _, path := range s.stored {
		r.Checksums[path] = sums[path]
	}
	if r.Kind == KindJobs { // idle VMs may well have the same use
		s.noteCopies()
	}
	return nil
}

func (s *scan) noteCopies() {
	bySum := map[string]string{}
	for _, path := range s.stored {
		sum := s.report.Checksums[path]
		if other, found := bySum[sum]; found && other != path {
			s.report.note(filepath.Base(path) + " is a copy of " + filepath.Base(other) + ", so its jobs count twice")
		}
		bySum[sum] = path
	}
}
