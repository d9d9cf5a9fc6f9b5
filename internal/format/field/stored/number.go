package stored

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// Fortran writes 1.0D-03, and 1.0-100 when the exponent has three digits.
var fortranNumber = regexp.MustCompile(`^([-+]?[0-9]*\.[0-9]+)([-+][0-9]{3})$`)

var respell = strings.NewReplacer("d", "e", "q", "e", "−", "-", "∞", "inf")

// ParseNumber reads a number as C, Fortran, Python, R or a spreadsheet writes
// it. Their words for a missing value give NaN.
func ParseNumber(word string) (value float64, ok bool) {
	if v, err := strconv.ParseFloat(word, 64); err == nil {
		return v, true
	}
	word = strings.ToLower(word)
	if v, err := strconv.ParseFloat(respell.Replace(word), 64); err == nil || errors.Is(err, strconv.ErrRange) {
		return v, true
	}
	switch strings.TrimLeft(word, "+-") {
	case "nan", "nan(ind)", "1.#ind", "1.#qnan", "na", "n/a", "#n/a", "null", "none", "missing":
		return math.NaN(), true
	}
	if parts := fortranNumber.FindStringSubmatch(word); parts != nil {
		return ParseNumber(parts[1] + "e" + parts[2])
	}
	return 0, false
}

// Text returns bytes as a string without copying them. Whatever outlives the
// file must be cloned.
func Text(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

// UnlessNoData turns Basilisk's mark for no data, 1e30, into NaN.
func UnlessNoData(value float64) float64 {
	if float32(value) == 1e30 {
		return math.NaN()
	}
	return value
}

// TypeOfText calls the numbers of a text integers if all are whole.
func TypeOfText(values []float64) Type {
	if slices.ContainsFunc(values, Fractional) {
		return Float64
	}
	return Int64
}

// Fractional reports whether a number lies between whole ones.
func Fractional(v float64) bool { return math.Abs(v-math.Round(v)) > 0 }
