package pointlist

import (
	"fmt"
	"math"
	"strings"

	"hkappa/internal/grid"
)

// WidestUnnamed is the most columns that a table without names is expected to have.
const WidestUnnamed = 8

// CountCoordinates returns how many of the first columns, 2 or 3, behave as a
// grid's coordinates, or else 0: each repeats its values, and the points do not repeat.
func CountCoordinates(columns [][]float64) int {
	for dims := 2; dims <= min(3, len(columns)); dims++ {
		if listsPoints(columns[:dims]) {
			return dims
		}
	}
	return 0
}

func listsPoints(columns [][]float64) bool {
	const mostRows = 1 << 20
	points, lines := map[grid.Vector]bool{}, [3]map[float64]bool{{}, {}, {}}
	most := 0
	for row := range min(len(columns[0]), mostRows) {
		var point grid.Vector
		for axis, column := range columns {
			point[axis] = column[row]
		}
		if math.IsNaN(point[0] + point[1] + point[2]) {
			continue
		}
		for axis := range columns {
			lines[axis][point[axis]] = true
			most = max(most, len(lines[axis]))
		}
		if points[point] || most > mostRows/16 {
			return false
		}
		points[point] = true
	}
	return len(points) >= 4 && 2*most <= len(points)
}

// Unnamed returns the columns of a table that has no header, with a note that says so.
func Unnamed(coordinates []int, phi int) Columns {
	var numbers []string
	for _, k := range coordinates {
		numbers = append(numbers, fmt.Sprint(k+1))
	}
	names := grid.AxisNames[:len(coordinates)]
	note := fmt.Sprintf("no header names x and y, so this is read as a table whose columns %s and %d are %s and phi",
		strings.Join(numbers, ", "), phi+1, strings.Join(strings.Split(names, ""), ", "))
	return Columns{Coordinates: coordinates, Names: names, Phi: phi, Time: -1, Notes: []string{note}}
}
