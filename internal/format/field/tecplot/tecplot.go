// Package tecplot reads Tecplot's ASCII files, packed by point or by block.
package tecplot

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
)

// Recognise reports whether a text names its variables and then begins a zone.
func Recognise(text []byte) bool {
	start := text[:min(len(text), 1<<14)]
	// Looking for the sign first spares most files the slow search.
	start = start[:min(len(start), bytes.LastIndexByte(start, '=')+1<<10)]
	at := variablesRecord.FindIndex(start)
	return at != nil && zoneRecord.Match(start[at[1]:])
}

// Read joins the zones of each time step. Zones without times are steps if they cover the same points.
func Read(file stored.File) ([]*stored.Array, error) {
	s := &scanner{stored.Text(file.Data[variablesRecord.FindIndex(file.Data)[1]:])}
	names, err := s.variables()
	if err != nil {
		return nil, err
	}
	zones, notes, err := s.zones(len(names))
	if err != nil {
		return nil, err
	}
	if !pointlist.NamesCoordinates(names) && len(names) >= 3 {
		notes = append(notes, fmt.Sprintf("no variables are called x and y, so %q and %q are taken for them", names[0], names[1]))
		names[0], names[1] = "x", "y"
	}
	c, err := pointlist.FindColumns(names, func(int) bool { return true }, file.Request)
	if err != nil {
		return nil, err
	}
	c.Notes = append(c.Notes, notes...)
	blocks := make([]pointlist.Batch, len(zones))
	for k, z := range zones {
		if blocks[k], err = z.batch(c, names); err != nil {
			return nil, fmt.Errorf("zone %d: %w", k+1, err)
		}
	}
	return c.Blocks(blocks, stored.TypeOfText(blocks[0].Phi))
}

func (s *scanner) zones(variables int) (zones []zone, notes []string, err error) {
	for s.peek() != "" {
		switch word := s.peek(); {
		case strings.EqualFold(word, "zone"):
			s.word()
			z, err := s.zone(variables, zones)
			if len(zones) >= stored.MaxSteps {
				err = fmt.Errorf("the limit is %d zones; split the file", stored.MaxSteps)
			}
			if err != nil {
				return nil, nil, fmt.Errorf("zone %d: %w", len(zones)+1, err)
			}
			zones = append(zones, z)
		case nextRecord.MatchString(word):
			for s.word(); s.peek() != "" && !strings.EqualFold(s.peek(), "zone"); {
				s.word()
			}
		default:
			line := s.line()
			if s.peek() != "" {
				return nil, nil, fmt.Errorf("%.30q is neither a number nor a Tecplot record; correct it, or start its line with #", word)
			}
			notes = append(notes, fmt.Sprintf("%.40q is taken for a footer and left out", line))
		}
	}
	if zones == nil {
		return nil, nil, errors.New("the Tecplot file has no zone; check the step that wrote it")
	}
	return zones, notes, nil
}

func (z *zone) batch(c pointlist.Columns, names []string) (pointlist.Batch, error) {
	rows, err := c.Batch(func(k int) ([]float64, error) {
		values := z.column(k, z.onCells[c.Phi])
		if len(values) == 0 || len(values) != len(z.columns[c.Phi]) {
			return nil, fmt.Errorf("it lacks values of %q for those of %q; save the zone again", names[k], names[c.Phi])
		}
		return values, nil
	})
	if rows.Time == nil {
		rows.Time = slices.Repeat([]float64{z.time}, len(rows.Phi))
	}
	return rows, err
}
