package stored

import (
	"math"
	"slices"
	"testing"
)

func TestDecodesEveryType(t *testing.T) {
	zeros := func(n int) string { return string(make([]byte, n)) }
	for _, c := range []struct {
		class Class
		bytes string // big-endian
		want  float64
	}{
		{Bool, "\x02", 1},
		{Int, "\xfe", -2},
		{Uint, "\xfe", 254},
		{Int, "\xff\x00", -256},
		{Uint, "\xff\x00", 65280},
		{Int, "\x80" + zeros(3), -0x1p31},
		{Uint, "\x80" + zeros(3), 0x1p31},
		{Int, "\x80" + zeros(7), -0x1p63},
		{Uint, "\x80" + zeros(7), 0x1p63},
		{Float, "\xbe\x00", -1.5},
		{Float, "\x00\x01", 0x1p-24},
		{Float, "\xfc\x00", math.Inf(-1)},
		{Float, "\xbf\xc0" + zeros(2), -1.5},
		{Float, "\xbf\xf8" + zeros(6), -1.5},
		{Float, "\xbf\xff\x80" + zeros(13), -1.5},
		{Extended, "unused\xbf\xff\xc0" + zeros(7), -1.5},
	} {
		for _, big := range []bool{true, false} {
			data := []byte("." + c.bytes)[1:] // not aligned
			if !big {
				slices.Reverse(data)
			}
			a := Array{Axes: AxesOf(1), Type: Type{c.class, len(data), big}, Data: data}
			if values, err := a.Values(); err != nil || values[0] != c.want {
				t.Errorf("%+v: got %v, %v, want %g", a.Type, values, err, c.want)
			}
		}
	}
}

func TestAffordRefusesTheImpossible(t *testing.T) {
	if Afford(1<<60) == nil || Afford(32<<20) != nil {
		t.Error("want an error for 2⁶⁰ bytes, and none for 32 MB")
	}
}
