package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// linearTicks steps by 1, 2 or 5 times a power of ten. Its labels tell the
// ticks apart at any offset and scale, which those of plot.DefaultTicks do not.
func linearTicks(lo, hi float64) (ticks []plot.Tick) {
	size := max(math.Abs(lo), math.Abs(hi))
	most := 7.0
	if size > 1e4*(hi-lo) {
		most = 3 // the labels are long
	}
	exponent := int(math.Floor(math.Log10((hi - lo) / most)))
	step := math.Pow10(exponent)
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor*most >= hi-lo || factor == 10 {
			step *= factor
			break
		}
	}
	decimals := -int(math.Floor(math.Log10(step) + 1e-9))
	first := math.Ceil(lo/step - 1e-9)
	for k := 0.0; k <= most && (first+k)*step <= hi+1e-9*step; k++ {
		value := (first+k)*step + 0 // adding zero turns −0 into 0
		label := strconv.FormatFloat(value, 'f', max(decimals, 0), 64)
		if size < 1e-3 || step >= 1e5 {
			label = scientific(value)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(value, lo), hi), Label: withMinus(label)})
	}
	return ticks
}

// scientific writes 2.5e-7, without rounding noise or padding.
func scientific(value float64) string {
	if value == 0 {
		return "0"
	}
	digits, power, _ := strings.Cut(strconv.FormatFloat(value, 'e', 13, 64), "e")
	exponent, _ := strconv.Atoi(power)
	return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + "e" + strconv.Itoa(exponent)
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }

func roundLabel(value float64) string {
	if size := math.Abs(value); size < 1e-2 || size >= 1e4 {
		return withMinus(scientific(value))
	}
	return withMinus(strconv.FormatFloat(value, 'g', 6, 64))
}

// logTicks labels powers of ten, and in a short range their doubles and halves too.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	decades := math.Log10(hi) - math.Log10(lo)
	if decades < 0.7 {
		return linearTicks(lo, hi)
	}
	stride := int(decades/8) + 1
	for exponent := int(math.Floor(math.Log10(lo))); math.Pow10(exponent) <= hi; exponent++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			if digit == 1 && exponent%stride == 0 || decades < 2.2 && (digit == 2 || digit == 5) {
				tick.Label = roundLabel(tick.Value)
			}
			if tick.Value >= lo && tick.Value <= hi && (digit == 1 || decades < 5) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
