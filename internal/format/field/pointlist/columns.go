package pointlist

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"hkappa/internal/format/field/stored"
)

// Columns says which of a table's columns make the field.
type Columns struct {
	X, Y, Phi int
	Z         int  // −1 if there is none; see CheckPlane
	Indices   bool // X and Y are the indices i and j, so the spacing is unknown
	Notes     []string
}

// Units matches the bracketed part of a name such as "x (m)".
var Units = regexp.MustCompile(`\s*(\([^()]*\)|\[[^\[\]]*\])`)

var (
	punctuation    = strings.NewReplacer(" ", "", "_", "", "-", "", ":", "", ".", "")
	coordinateName = regexp.MustCompile(`^(?:coordinates?|coords?|pos|position|points?)?([xyz])(?:coordinate|coord|pos|position|c)?$`)
	aliases        = map[string]string{"points0": "x", "points1": "y", "points2": "z", "φ": "phi", "ϕ": "phi"}
)

// role reduces a column's name to lower case, and the names that common
// programs give to coordinates to x, y or z.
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

// NamesCoordinates reports whether the names include x and y, or i and j.
func NamesCoordinates(names []string) bool {
	_, ok := findCoordinates(rolesOf(names))
	return ok
}

func findCoordinates(roles []string) (c Columns, ok bool) {
	c = Columns{X: slices.Index(roles, "x"), Y: slices.Index(roles, "y"), Z: slices.Index(roles, "z")}
	if c.X < 0 || c.Y < 0 {
		c = Columns{X: slices.Index(roles, "i"), Y: slices.Index(roles, "j"), Z: -1, Indices: true}
	}
	return c, c.X >= 0 && c.Y >= 0
}

// FindColumns picks the coordinates, and as the field the column called want,
// else phi, else the only other numeric one.
func FindColumns(names []string, numeric func(int) bool, want string) (Columns, error) {
	roles := rolesOf(names)
	c, ok := findCoordinates(roles)
	if !ok {
		return c, fmt.Errorf("the columns x and y are missing; name the coordinates so (the columns are %s)", stored.List(names))
	}
	var values []int
	var others []string
	for k, r := range roles {
		if (r == "x" || r == "y" || r == "phi") && slices.Index(roles, r) < k && (r != "phi" || want == "") {
			return c, fmt.Errorf("the columns %q and %q could both be %s; rename one", names[slices.Index(roles, r)], names[k], r)
		}
		if numeric(k) && !slices.Contains([]string{"", "x", "y", "z", "i", "j", "index", "id", "indexlevel0", "unnamed0"}, r) {
			values = append(values, k)
			if r != "phi" {
				others = append(others, names[k])
			}
		}
	}
	var err error
	switch c.Phi = slices.Index(roles, "phi"); {
	case want != "" || c.Phi < 0 && len(values) > 0:
		c.Phi, err = stored.Choose(names, func(k int) bool { return slices.Contains(values, k) }, want)
	case c.Phi < 0 && c.Z >= 0:
		c.Phi = c.Z
	case c.Phi < 0:
		err = fmt.Errorf("the column phi is missing; the columns are %s", stored.List(names))
	case len(others) > 0:
		c.Notes = []string{fmt.Sprintf("reading the column %q; --array NAME reads one of %s instead", names[c.Phi], stored.List(others))}
	}
	if c.Phi == c.Z {
		c.Z = -1
	}
	return c, err
}

// CheckPlane refuses a z column that departs from its first value.
func CheckPlane(first float64, z []float64) error {
	for _, v := range z {
		if d := v - first; d*d > 1e-12*first*first+1e-24 {
			return fmt.Errorf("the table is 3D (z takes the values %g and %g) and a field is 2D; keep the rows of one z", first, v)
		}
	}
	return nil
}
