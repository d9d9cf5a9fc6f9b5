package stored

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Choose returns the index of the array called want, in any case if none
// matches exactly. With no name it takes the only array that could be a
// field, and refuses to guess among several.
func Choose(names []string, couldBeField func(int) bool, want string) (int, error) {
	if len(names) == 0 {
		return 0, fmt.Errorf("the file holds no array; save it again with the field")
	}
	if want != "" {
		k := slices.Index(names, want)
		if k < 0 {
			k = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, want) })
		}
		if k < 0 {
			return 0, fmt.Errorf("no array is called %q; give `array=` one of %s", want, List(names))
		}
		return k, nil
	}
	var candidates []string
	chosen := 0
	for k, name := range names {
		if couldBeField(k) {
			candidates, chosen = append(candidates, name), k
		}
	}
	switch {
	case len(candidates) > 1:
		return 0, fmt.Errorf("several arrays could be the field (%s); choose one with `array=NAME`", List(candidates))
	case len(candidates) == 0 && len(names) > 1:
		return 0, fmt.Errorf("none of the arrays (%s) is a scalar field in 2D or 3D; `array=NAME` tells why not", List(names))
	}
	return chosen, nil
}

// List quotes names for a message, leaving out the tail of a long list.
func List(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
