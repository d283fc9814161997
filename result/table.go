package result

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/simcloudis/simcloud/address"
	"github.com/simcloudis/simcloud/internal/columnar"
	"github.com/simcloudis/simcloud/internal/decimal"
	"github.com/simcloudis/simcloud/internal/sheet"
	"github.com/simcloudis/simcloud/unit"
)

// tableFormat is what the footer of a Parquet table says that it is.
const tableFormat = "simcloud-table"

// columns declares a table's columns, for every format. Each method adds some
// that the method of table with the same name fills; text also takes addresses.
// Any cell may be empty, which is a null in Parquet.
type columns []columnar.Column

func (c columns) text(names ...string) columns    { return c.add(columnar.Text, names) }
func (c columns) int(names ...string) columns     { return c.add(columnar.Int, names) }
func (c columns) float(names ...string) columns   { return c.add(columnar.Float, names) }
func (c columns) seconds(names ...string) columns { return c.add(columnar.Float, names) }

func (c columns) add(typ columnar.Type, names []string) columns {
	c = slices.Clip(c)
	for _, name := range names {
		c = append(c, columnar.Column{Name: name, Type: typ})
	}
	return c
}

// table streams rows into a file. Each method adds a cell.
type table struct {
	file    *file
	parquet *columnar.Writer // nil for CSV
	buffer  []byte
}

func newTable(f *file, format Format, declared columns) *table {
	t := &table{file: f}
	if format == Parquet {
		t.parquet = columnar.NewWriter(f, tableFormat, Version, declared)
		return t
	}
	for _, column := range declared {
		t.text(column.Name)
	}
	t.endRow()
	t.flush()
	return t
}

func (t *table) cell(b []byte) *table {
	t.buffer = b
	t.buffer = append(t.buffer, ',')
	return t
}

func (t *table) empty() *table {
	if t.parquet != nil {
		t.parquet.Null()
		return t
	}
	return t.cell(t.buffer)
}

func (t *table) int(n int64) *table {
	if t.parquet != nil {
		t.parquet.Int(n)
		return t
	}
	return t.cell(strconv.AppendInt(t.buffer, n, 10))
}

func (t *table) float(x float64) *table {
	switch whole := x == math.Trunc(x) && math.Abs(x) < 1e15; {
	case t.parquet != nil && whole:
		t.parquet.Float(x)
	case t.parquet != nil:
		t.parquet.Float(round(x))
	case whole:
		t.int(int64(x))
	default:
		t.cell(strconv.AppendFloat(t.buffer, x, 'g', decimal.Digits, 64))
	}
	return t
}

// seconds adds a time, or an empty cell for what has not happened.
func (t *table) seconds(d time.Duration, happened bool) *table {
	switch {
	case !happened:
		return t.empty()
	case t.parquet != nil:
		t.parquet.Float(seconds(d))
		return t
	}
	return t.cell(unit.AppendSeconds(t.buffer, d))
}

func (t *table) address(a address.Address) *table {
	if a.IsZero() {
		return t.empty()
	}
	b, _ := a.AppendText(t.buffer) // it cannot fail
	if t.parquet != nil {
		t.buffer = b[:0]
		return t.text(string(b))
	}
	return t.cell(b)
}

func (t *table) reason(err error) *table {
	if err == nil {
		return t.empty()
	}
	return t.text(err.Error())
}

func (t *table) text(s string) *table {
	switch {
	case s == "":
		return t.empty()
	case t.parquet != nil:
		t.parquet.Text(s)
		return t
	}
	return t.cell(sheet.AppendText(t.buffer, s))
}

func (t *table) endRow() {
	if t.parquet != nil {
		t.file.err = cmp.Or(t.file.err, t.parquet.EndRow())
		return
	}
	t.buffer[len(t.buffer)-1] = '\n'
	if len(t.buffer) >= 32<<10 {
		t.flush()
	}
}

func (t *table) flush() {
	_, _ = t.file.Write(t.buffer) // the file keeps its error
	t.buffer = t.buffer[:0]
}

// finish writes what is left after the last row.
func (t *table) finish() {
	if t.parquet == nil {
		t.flush()
	} else if err := t.parquet.Close(); t.file.err == nil {
		t.file.err = err
	}
}

func seconds(d time.Duration) float64 { return float64(d) / 1e9 }
