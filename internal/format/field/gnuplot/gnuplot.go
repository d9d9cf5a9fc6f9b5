// Package gnuplot reads gnuplot's binary matrix, which Basilisk writes too:
// float32, with the number of columns and their coordinates in the first row,
// and each other row after its own coordinate.
package gnuplot

import (
	"hkappa/internal/format/field/border"
	"hkappa/internal/format/field/stored"
)

// Recognise reports whether the first number fits the file's size, and coordinates follow it.
func Recognise(file []byte) bool { return matrix(file) != nil }

// Read returns the matrix on its grid.
func Read(file stored.File) ([]*stored.Array, error) {
	a := matrix(file.Data)
	if _, err := stored.Count(a.Shape()...); err != nil {
		return nil, err
	}
	a, err := border.Strip(a, true, true, file.Request)
	if err != nil {
		return nil, err
	}
	fill := a.Fill
	a.Fill = func(v stored.View) error {
		err := fill(v)
		v.Pour(nil, func(value, _ float64) float64 { return stored.UnlessNoData(value) })
		return err
	}
	return stored.One(a, nil)
}

func matrix(file []byte) *stored.Array {
	for _, big := range []bool{false, true} {
		a := &stored.Array{Axes: stored.AxesOf(len(file) / 4), Type: stored.Type{Class: stored.Float, Size: 4, BigEndian: big}, Data: file}
		if len(file)%4 != 0 || a.Len() == 0 {
			return nil
		}
		first := a.Value(0)
		if !(first >= 2 && 3*(first+1) <= float64(a.Len())) || first != float64(int(first)) || a.Len()%(int(first)+1) != 0 {
			continue
		}
		a.Axes = stored.AxesOf(a.Len()/(int(first)+1), int(first)+1)
		if border.Moves(a) {
			return a
		}
	}
	return nil
}
