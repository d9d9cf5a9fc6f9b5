package measure

import (
	"fmt"
	"math"
	"slices"

	"hkappa"
	"hkappa/internal/format/figure"
)

// picture draws each field's interface, coloured by κ, with the same axes and
// colours for all. Flagged values do not stretch the colours' range.
func (r *result) picture(method hkappa.Method) figure.Figure {
	const mostPanels = 12
	fields := r.maps()
	shown := figure.Spread(fields, mostPanels)
	var x, y, all, trusted []float64
	for _, m := range shown {
		x, y, all = append(x, m.X...), append(y, m.Y...), append(all, m.Values...)
		for k, flagged := range m.Flagged {
			if !flagged {
				trusted = append(trusted, m.Values[k])
			}
		}
	}
	if len(trusted) == 0 {
		trusted = all
	}
	window := figure.Around(x, y)
	// An arc that bends less than this is straight to the eye.
	noise := 1e-2 / max(window.Size(), shown[0].Spacing)
	scale := figure.SignedScale(fmt.Sprintf("curvature κ (%s)", method), trusted, noise)

	f := figure.Figure{Columns: 1, Width: 480, Height: 410}
	if len(shown) > 1 {
		f = figure.Figure{Columns: int(math.Ceil(math.Sqrt(float64(len(shown))))), Width: 330, Height: 280}
	}
	if len(shown) < len(fields) {
		f.Title = fmt.Sprintf("%d of %d fields", len(shown), len(fields))
	}
	for _, m := range shown {
		m.Scale, m.Window = scale, window
		f.Panels = append(f.Panels, m)
	}
	return f
}

// maps divides the rows by their source.
func (r *result) maps() (fields []figure.Map) {
	flags := r.Column("flag").Text
	for lo, hi := 0, 0; lo < len(r.source); lo = hi {
		var flagged []bool
		for ; hi < len(r.source) && r.source[hi] == r.source[lo]; hi++ {
			flagged = append(flagged, flags[hi] != hkappa.OK.String())
		}
		fields = append(fields, figure.Map{
			Title: r.source[lo], X: r.floats("xs")[lo:hi], Y: r.floats("ys")[lo:hi], Values: r.floats("kappa")[lo:hi], Flagged: flagged,
			Spacing: max(spacing(r.floats("x")[lo:hi], r.Column("i").Int32[lo:hi]), spacing(r.floats("y")[lo:hi], r.Column("j").Int32[lo:hi])),
		})
	}
	return fields
}

func spacing(positions []float64, indices []int32) float64 {
	return (slices.Max(positions) - slices.Min(positions)) / float64(max(slices.Max(indices)-slices.Min(indices), 1))
}
