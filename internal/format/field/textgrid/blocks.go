package textgrid

import (
	"fmt"
	"regexp"
	"slices"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
)

// block is rows that follow blank lines, a comment, a title or a repeated header.
type block struct {
	row   int // its first
	label label
}

// label is what the words before a block call it.
type label int

const (
	unlabelled label = iota
	plane
	timeStep
)

const (
	timeWords  = `(?:t|time|step|timestep|iteration|iter|it|frame|cycle|snapshot)`
	planeWords = `(?:[xyzijk]|plane|slice|layer)`
)

var (
	timeLabel  = regexp.MustCompile(`(?i)\b` + timeWords + `\b[\s=:#]*[-+.]?\d`)
	planeLabel = regexp.MustCompile(`(?i)\b[zk]\s*=\s*[-+.]?\d|\b(?:plane|slice|layer)\b`)
	blockTitle = regexp.MustCompile(`(?i)^\s*(?:zone\b|(?:` + timeWords + `|` + planeWords + `)\b[\s=:#]*[-+.]?\d)`)
)

func labelOf(text string) label {
	switch {
	case planeLabel.MatchString(text):
		return plane
	case timeLabel.MatchString(text):
		return timeStep
	}
	return unlabelled
}

// begin starts a block at the next row.
func (s *sheet) begin(l label) {
	if last := &s.blocks[len(s.blocks)-1]; last.row == s.rows() {
		last.label = max(last.label, l)
	} else {
		s.blocks = append(s.blocks, block{s.rows(), l})
	}
}

// starts returns the first rows of the blocks, and the number of rows. If some
// after the first are labelled, only those count.
func (s *sheet) starts() (rows []int, l label) {
	blocks := slices.DeleteFunc(slices.Clone(s.blocks[1:]), func(b block) bool { return b.row == 0 || b.row >= s.rows() })
	for _, b := range blocks {
		l = max(l, b.label)
	}
	rows = []int{0}
	for _, b := range blocks {
		if b.label == l {
			rows = append(rows, b.row)
		}
	}
	return append(slices.Compact(rows), s.rows()), l
}

// stack tells what the blocks of a matrix are: time steps, planes, or only its rows.
func (s *sheet) stack(a *stored.Array, request stored.Request) ([]*stored.Array, error) {
	starts, l := s.starts()
	count, height := len(starts)-1, starts[1]
	tallest, equal := 0, true
	for k := range count {
		tallest, equal = max(tallest, starts[k+1]-starts[k]), equal && starts[k+1]-starts[k] == height
	}
	switch {
	case count < 2 || tallest < 2:
		return stored.One(a, nil)
	case !equal && (l != unlabelled || request.Series != "" || count > 2 && starts[count-1] == (count-1)*height && height >= stored.FewestPlanes):
		return nil, fmt.Errorf("the %d blocks of rows differ in height, so the file is cut or they are no time steps; remove the last if it is incomplete, or give `shape=` for one matrix", count)
	case !equal:
		a.Notef("blank lines or comments part the rows into %d unequal blocks, which are read as one matrix", count)
		return stored.One(a, nil)
	}
	a.Axes = stored.AxesOf(count, height, a.Axes[1].N)
	blocks := fmt.Sprintf("%d blocks of %d × %d values", count, height, a.Axes[2].N)
	switch {
	case request.Series != "" || len(request.Axes) == 3:
	case l == plane:
		a.Order, a.Settled = "zxy", true
		a.Notef("the %s are read as the planes of a volume, along z; `axes=` names other axes, and `series=0` reads them as time steps", blocks)
	case l == unlabelled && count >= stored.FewestPlanes:
		return nil, fmt.Errorf("the %s could be time steps or the planes of a volume; give `series=0` for steps, `axes=zxy` for planes, or `shape=%d,%d` for one matrix", blocks, count*height, a.Axes[2].N)
	default:
		a.Axes[0].Name = stored.Time
		a.Notef("the %s are read as time steps; give `axes=zxy` if they are the planes of a volume, or `shape=%d,%d` if one matrix", blocks, count*height, a.Axes[2].N)
	}
	return stored.One(a, nil)
}

// steps assembles a table's rows, as time steps if its blocks are such.
func (s *sheet) steps(c pointlist.Columns, rows pointlist.Batch, request stored.Request) ([]*stored.Array, error) {
	starts, l := s.starts()
	var blocks []pointlist.Batch
	for k, start := range starts[:len(starts)-1] {
		blocks = append(blocks, rows.Slice(start, starts[k+1]))
	}
	declared := s.typeOf(rows.Phi, c.Phi)
	if l == timeStep && !pointlist.SeveralTimes(blocks) && len(blocks) <= stored.MaxSteps {
		return c.EachBlock(blocks, declared)
	}
	arrays, err := c.Blocks(blocks, declared)
	if len(arrays) < 2 || arrays[0].Step != "" || request.Series != "" {
		return arrays, err
	}
	if len(c.Coordinates) == 2 && (l == plane || len(arrays) >= stored.FewestPlanes && !s.headerRepeats) {
		return nil, fmt.Errorf("the table has %d blocks on the same points, which could be time steps or the planes of a volume; give `series=0` for steps, or add a column z", len(arrays))
	}
	arrays[0].Notef("the table has %d blocks on the same points, which are read as time steps; if they are the planes of a volume, add a column z", len(arrays))
	return arrays, nil
}
