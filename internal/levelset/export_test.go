package levelset

import "hkappa/internal/grid"

// MarchFromOwnValues is March for a field whose interface nodes already hold distances.
func MarchFromOwnValues(f *grid.Field, order int, limit float64) *grid.Field {
	return march(f, order, limit, func(_ *marcher, at grid.Index) float64 { return f.Value(at) })
}
