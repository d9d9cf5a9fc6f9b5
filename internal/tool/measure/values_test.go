package measure

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"hkappa/internal/grid"
)

func TestNoDataBeyondABand(t *testing.T) {
	discs(t, 1, 1, func(t *testing.T, d disc) {
		for _, beyond := range []func(float64) float64{constant(math.NaN()), signed(math.Inf(1)), constant(math.Inf(1)), signed(1e300), constant(1e20), constant(-9999), constant(0)} {
			f := save(banded(d.distance(), 3, beyond))
			result := f.curvature(t)
			result.covers(t, d.distance())
			result.within(t, 1/d.r, 0.02)
			f.reinit(t).curvature(t).within(t, 1/d.r, 0.05)
		}
		for _, f := range []*grid.Field{d.formula(), save(d.formula()).reinit(t).field()} {
			for k, v := range d.distance().Values {
				if math.Abs(v) > 3 {
					f.Values[k] = math.NaN()
				}
			}
			saveFloat32(f).curvature(t).within(t, 1/d.r, 0.02)
		}
		for _, method := range allMethods {
			save(banded(d.distance(), 3, constant(math.NaN()))).curvature(t, "--method", method).within(t, 1/d.r, allowed(method, 0.02))
		}
	})
}

func TestHolesAreFlagged(t *testing.T) {
	discs(t, 1, 1, func(t *testing.T, d disc) {
		f := d.distance()
		solid := disc{d.frame, d.x + d.r, d.y, 4}.distance()
		for k := range f.Values {
			if solid.Values[k] < 0 || k%97 == 0 {
				f.Values[k] = math.NaN()
			}
		}
		result := save(f).curvature(t)
		result.covers(t, f)
		result.within(t, 1/d.r, 0.05)
		for _, row := range result.rows {
			if math.IsNaN(f.At(row.Row+1, row.Col)+f.At(row.Row-1, row.Col)+f.At(row.Row, row.Col+1)+f.At(row.Row, row.Col-1)) && row.flag != "gap" {
				t.Errorf("node %v, next to a hole, has the flag %s", row.Node, row.flag)
			}
		}
	})
}

func TestFillValuesInASolid(t *testing.T) {
	d := disc{square(54), 26.3, 27.1, 15}
	for _, fill := range []float64{0, -9999, 1e20} {
		f := d.distance()
		for k := range 20 * f.Shape[1] {
			f.Values[k] = fill
		}
		result := save(f).curvature(t)
		result.within(t, 1/d.r, 0.02)
		mentions(t, result.log, "warning", "missing data", "gap")
	}
}

func TestClippedField(t *testing.T) {
	for _, hy := range []float64{1, 0.5} {
		discs(t, 1, hy, func(t *testing.T, d disc) {
			for _, limits := range [][2]float64{{-2.5, 2.5}, {-1.5, 1.5}, {-4, 4}, {-2.5, 99}, {-2, 3}} {
				f := d.distance().Map(func(v float64) float64 { return 0.1 * min(max(v, limits[0]), limits[1]) })
				for _, input := range []file{save(f), saveFloat32(f), save(f).with("--method", "differences")} {
					result := input.curvature(t)
					result.within(t, 1/d.r, 0.1)
					if limits[0] > -3 {
						mentions(t, result.log, "plateau")
					}
				}
			}
			save(banded(d.distance(), 2.5, signed(2.5))).reinit(t).curvature(t).within(t, 1/d.r, 0.1)
		})
	}
}

func TestScaleAndSign(t *testing.T) {
	d := disc{square(36), 14.3, 5.2, 9.5} // cut by an edge
	same := func(name string, got, want table, sign, share float64) {
		for k, row := range got.rows {
			if math.Abs(sign*row.kappa-want.rows[k].kappa) > share/d.r || row.flag != want.rows[k].flag {
				t.Fatalf("%s: κ = %g (%s) at %v, want %g (%s)", name, row.kappa, row.flag, row.Node, sign*want.rows[k].kappa, want.rows[k].flag)
			}
		}
	}
	states := map[string]*grid.Field{
		"distance": d.distance(), "formula": d.formula(), "reinit": save(d.formula()).reinit(t).field(),
		"clipped": banded(d.distance(), 2.5, signed(2.5)), "tanh": d.distance().Map(math.Tanh),
	}
	for _, factor := range []float64{1e-300, -1e-30, 1e-9, -1, 1e9, -1e9, 1e300} {
		sign := math.Copysign(1, factor)
		for name, f := range states {
			same(fmt.Sprint(name, " × ", factor), save(scaled(f, factor)).curvature(t), save(f).curvature(t), sign, 1e-4)
		}
		f, big := save(d.distance()), save(scaled(d.distance(), factor))
		for _, method := range allMethods {
			same(fmt.Sprint(method, " × ", factor), big.curvature(t, "--method", method), f.curvature(t, "--method", method), sign, allowed(method, 5e-3))
		}
		same(fmt.Sprint("reinit × ", factor), big.reinit(t).curvature(t), f.reinit(t).curvature(t), sign, 5e-3)
	}
}

func TestPhaseField(t *testing.T) {
	profiles := map[string]func(float64) float64{
		"tanh": math.Tanh,
		"erf":  math.Erf,
		"sine": func(x float64) float64 { return math.Sin(min(max(x/1.5, -math.Pi/2), math.Pi/2)) },
		"smoothed Heaviside": func(x float64) float64 {
			x = min(max(x/2.5, -1), 1)
			return x + math.Sin(math.Pi*x)/math.Pi
		},
	}
	discs(t, 1, 1, func(t *testing.T, d disc) {
		for name, profile := range profiles {
			for _, width := range []float64{0.7, 1.4, 4} {
				f := d.distance().Map(func(v float64) float64 { return profile(v / width) })
				unit := f.Map(func(v float64) float64 { return (1 + v) / 2 })
				for _, input := range []file{save(f), save(unit).with("--level", "0.5"), saveFloat32(unit).with("--level", "0.5")} {
					result := input.curvature(t)
					result.within(t, 1/d.r, 0.05)
					if width < 2 {
						mentions(t, result.log, "the "+name+" profile")
					}
				}
				save(f).reinit(t).curvature(t).within(t, 1/d.r, 0.05)
			}
		}
		drop := save(d.distance().Map(func(v float64) float64 { return (1 - math.Tanh(v/1.4)) / 2 }))
		for _, method := range allMethods {
			drop.curvature(t, "--level", "0.5", "--method", method).within(t, -1/d.r, allowed(method, 0.05))
		}
		drop.curvature(t, "--level", "0.3").within(t, -1/(d.r+1.4*math.Atanh(0.4)), 0.05)
	})
}

// A Cahn–Hilliard solver shifts both phases by the drop's pressure.
func TestPhaseFieldThatMissesItsBounds(t *testing.T) {
	discs(t, 1, 1, func(t *testing.T, d disc) {
		shift := 0.3 / d.r
		f := d.distance().Map(func(v float64) float64 { return math.Tanh(v/1.4)*(1+0.01*math.Exp(-v*v/50)) - shift })
		save(f).curvature(t).within(t, 1/(d.r+1.4*shift), 0.05)
	})
}

func TestPhaseFieldWithoutLevel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	discs(t, 1, 1, func(t *testing.T, d disc) {
		for _, width := range []float64{0.5, 2, -2} {
			for _, noise := range []float64{0, 1e-12, 5e-3} {
				f := save(d.distance().Map(func(v float64) float64 { return (1+math.Tanh(v/width))/2 + noise*random.NormFloat64() }))
				refuses(t, f, "--level 0.5")
			}
		}
		refuses(t, save(d.fraction()), "--level 0.5")
	})
}

func TestMask(t *testing.T) {
	byte255 := func(v float64) uint8 { return uint8(127.5 - math.Copysign(127.5, v)) }
	for _, h := range [][2]float64{{1, 1}, {0.5, 1}} {
		discs(t, h[0], h[1], func(t *testing.T, d disc) {
			f := d.distance()
			for inside, mask := range map[string]file{
				"true": saveMask(f), "255": saveAs(f, "|u1", byte255), "-1": save(f.Map(signed(1))),
				"1": save(f.Map(func(v float64) float64 { return 0.5 - math.Copysign(0.5, v) })),
			} {
				result := mask.curvature(t)
				result.covers(t, f)
				result.meanWithin(t, 1/d.r, 0.05)
				mentions(t, result.log, "warning", "smoothed", "with "+inside+" taken as inside")
			}
			saveMask(scaled(f, -1)).curvature(t).meanWithin(t, -1/d.r, 0.05)
			saveMask(f).curvature(t, "--level", "0.5").meanWithin(t, 1/d.r, 0.05)
			saveMask(f).reinit(t).curvature(t).meanWithin(t, 1/d.r, 0.05)
			for _, method := range []string{"fit", "differences"} {
				saveMask(f).curvature(t, "--method", method).meanWithin(t, 1/d.r, 0.05)
			}
		})
	}
}

func TestMaskOfMoreThanTwoValues(t *testing.T) {
	d := disc{square(60), 30, 30, 15} // through twelve nodes
	signs := d.distance().Map(func(v float64) float64 { return float64(cmp.Compare(v, 0)) })
	labels := d.distance().Map(func(v float64) float64 { return []float64{1, 4, 2, 2}[max(int(math.Ceil(v/10)), 0)] })
	for _, f := range []file{save(signs), save(labels).with("--level", "1.5")} {
		result := f.curvature(t)
		result.meanWithin(t, 1/d.r, 0.05)
		result.within(t, 1/d.r, 1)
		mentions(t, result.log, "warning", "like a mask")
	}
}

func TestMaskKeepsSmallDropsBesideLargeOnes(t *testing.T) {
	large, small := disc{square(110), 45.2, 54.6, 30.1}, disc{square(110), 90.3, 50.1, 3.5}
	f := large.distance()
	for k, v := range small.distance().Values {
		f.Values[k] = min(f.Values[k], v)
	}
	result := saveMask(f).curvature(t)
	result.covers(t, f)
	var parts [2]table
	for _, row := range result.rows {
		parts[row.Row/80].rows = append(parts[row.Row/80].rows, row)
	}
	parts[0].meanWithin(t, 1/large.r, 0.05)
	parts[1].meanWithin(t, 1/small.r, 0.15)
}

func TestMaskIsFlaggedWhereSmoothingFeelsTheEdge(t *testing.T) {
	for _, d := range (disc{square(104), 51.3, 52.1, 40}).cut()[:4] {
		saveMask(d.distance()).curvature(t).meanWithin(t, 1/d.r, 0.1)
	}
}

func TestVolumeFraction(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, hy := range []float64{1, 0.5} {
		discs(t, 1, hy, func(t *testing.T, d disc) {
			for _, noise := range []float64{0, 1e-9} {
				f := save(d.fraction().Map(func(v float64) float64 { return v + noise*random.NormFloat64() })).with("--level", "0.5")
				result := f.curvature(t)
				result.meanWithin(t, 1/d.r, 0.05)
				result.within(t, 1/d.r, 0.35)
				mentions(t, result.log, "warning", "volume fraction")
				f.reinit(t).curvature(t).meanWithin(t, 1/d.r, 0.05)
			}
		})
	}
}

// Fields that level off, or lie between 0 and 1, by chance.
func TestSmoothFieldsAreLeftAlone(t *testing.T) {
	for name, phi := range map[string]func(x, y float64) float64{
		"small drop in a unit box": func(x, y float64) float64 { return math.Hypot(x-31.2, y-31.7)/42 - 0.08 },
		"paraboloid":               func(x, y float64) float64 { return ((x-31.2)*(x-31.2)+(y-31.7)*(y-31.7))/1900 - 0.05 },
		"pole":                     func(x, y float64) float64 { return 1 - 100/((x-31.0001)*(x-31.0001)+(y-32)*(y-32)) },
		"waves":                    func(x, y float64) float64 { return math.Sin(x/3)*math.Sin(y/4) - 0.3 },
		"bump":                     func(x, y float64) float64 { return 0.5 - math.Exp(-((x-31.2)*(x-31.2)+(y-31.7)*(y-31.7))/200) },
	} {
		if log := save(sampled(square(64), phi)).curvature(t).log; strings.Count(log, "\n") != 1 {
			t.Errorf("%s: %s", name, log)
		}
	}
}
