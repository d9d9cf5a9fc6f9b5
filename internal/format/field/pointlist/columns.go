package pointlist

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hkappa/internal/format/field/stored"
)

// Columns says which of a table's columns make the field.
type Columns struct {
	Coordinates []int  // two or three
	Names       string // the axis of each: x, y or z
	Phi         int
	Time        int  // −1 if there is none
	TimeGiven   bool // the user chose that column
	Indices     bool // the coordinates are i, j and k, so the spacing is unknown
	Revolved    byte // as in stored.Array
	Notes       []string
}

// Units matches the bracketed part of a name such as "x (m)".
var Units = regexp.MustCompile(`\s*(\([^()]*\)|\[[^\[\]]*\])`)

var (
	punctuation    = strings.NewReplacer(" ", "", "_", "", "-", "", ":", "", ".", "")
	coordinateName = regexp.MustCompile(`^(?:coordinates?|coords?|pos|position|points?)?([xyzr])(?:coordinate|coord|pos|position|c)?$`)
	aliases        = map[string]string{"points0": "x", "points1": "y", "points2": "z", "φ": "phi", "ϕ": "phi"}
)

// role reduces a column's name to lower case, and the names that common
// programs give to coordinates to x, y, z or r.
func role(name string) string {
	name = punctuation.Replace(strings.ToLower(strings.TrimSpace(Units.ReplaceAllString(name, ""))))
	if alias, ok := aliases[name]; ok {
		return alias
	}
	return coordinateName.ReplaceAllString(name, "$1")
}

func rolesOf(names []string) []string {
	roles := make([]string, len(names))
	for k, name := range names {
		roles[k] = role(name)
	}
	return roles
}

// systems lists the sets of coordinates, of which a table has the first that it can.
var systems = []struct {
	roles, names string
	revolved     byte
}{
	{"xyz", "xyz", 0}, {"xy", "xy", 0}, {"xz", "xz", 0}, {"yz", "yz", 0},
	{"ijk", "xyz", 0}, {"ij", "xy", 0}, {"rz", "xy", 'y'}, {"ry", "xy", 'y'}, {"xr", "xy", 'x'},
}

// NamesCoordinates reports whether the names include a set of coordinates, such as x and y.
func NamesCoordinates(names []string) bool {
	_, ok := findCoordinates(rolesOf(names))
	return ok
}

func findCoordinates(roles []string) (Columns, bool) {
	for _, system := range systems {
		c := Columns{Names: system.names, Indices: system.roles[0] == 'i', Revolved: system.revolved, Time: -1}
		for _, letter := range system.roles {
			c.Coordinates = append(c.Coordinates, slices.Index(roles, string(letter)))
		}
		if !slices.Contains(c.Coordinates, -1) {
			return c, true
		}
	}
	return Columns{}, false
}

// Coordinate returns x, y or z for a name of that coordinate, and otherwise 0.
func Coordinate(name string) byte {
	if r := role(name); r == "x" || r == "y" || r == "z" {
		return r[0]
	}
	return 0
}

// IsTime reports whether a name is one that programs give to time. T is a temperature.
func IsTime(name string) bool {
	return Units.ReplaceAllString(name, "") == "t" || slices.Contains([]string{"time", "times", "step", "timestep", "frame"}, role(name))
}

// FindColumns picks the coordinates and the time, and as the field the column
// that is asked for, else phi, else the only other numeric one.
func FindColumns(names []string, numeric func(int) bool, request stored.Request) (c Columns, err error) {
	roles := rolesOf(names)
	for k, r := range roles {
		if (r == "z" || r == "k") && !numeric(k) {
			roles[k] = ""
		}
	}
	c, ok := findCoordinates(roles)
	if !ok {
		return c, fmt.Errorf("the columns x and y are missing; name the coordinates so (the columns are %s)", stored.List(names))
	}
	if c.Time = slices.Index(names, request.Series); request.Series == "" || c.Time < 0 {
		c.Time = slices.IndexFunc(names, IsTime)
	}
	if k := slices.Index(c.Coordinates, c.Time); k >= 0 && len(c.Coordinates) == 3 {
		c.Coordinates, c.Names = slices.Delete(c.Coordinates, k, k+1), c.Names[:k]+c.Names[k+1:]
	}
	if c.Time >= 0 && (!numeric(c.Time) || slices.Contains(c.Coordinates, c.Time)) {
		c.Time = -1
	}
	if _, err := strconv.Atoi(request.Series); err != nil && request.Series != "" && (c.Time < 0 || names[c.Time] != request.Series) {
		return c, fmt.Errorf("`series=%s` names no column that could be time; the columns are %s", request.Series, stored.List(names))
	}
	var values []int
	var others []string
	for k, r := range roles {
		if (r == "x" || r == "y" || r == "phi") && slices.Index(roles, r) < k && (r != "phi" || request.Array == "") {
			return c, fmt.Errorf("the columns %q and %q could both be %s; rename one", names[slices.Index(roles, r)], names[k], r)
		}
		bookkeeping := slices.Contains([]string{"", "x", "y", "z", "i", "j", "index", "id", "indexlevel0", "unnamed0"}, r)
		if numeric(k) && !bookkeeping && k != c.Time && !slices.Contains(c.Coordinates, k) {
			values = append(values, k)
			if r != "phi" {
				others = append(others, names[k])
			}
		}
	}
	switch c.Phi = slices.Index(roles, "phi"); {
	case request.Array != "" || c.Phi < 0 && len(values) > 0:
		c.Phi, err = stored.Choose(names, func(k int) bool { return slices.Contains(values, k) }, request.Array)
	case c.Phi < 0 && c.Time >= 0: // such as a time of arrival
		c.Phi = c.Time
	case c.Phi < 0 && len(c.Coordinates) == 3:
		c.Phi = c.Coordinates[2]
	case c.Phi < 0:
		err = fmt.Errorf("the column phi is missing; the columns are %s", stored.List(names))
	case len(others) > 0:
		c.Notes = []string{fmt.Sprintf("reading the column %q; `array=NAME` reads one of %s instead", names[c.Phi], stored.List(others))}
	}
	if c.TimeGiven = request.Series != ""; c.Phi == c.Time {
		c.Time = -1
	}
	if len(c.Coordinates) == 3 && c.Phi == c.Coordinates[2] {
		c.Coordinates, c.Names = c.Coordinates[:2], c.Names[:2]
	}
	return c, err
}
