package patch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"hkappa/internal/curvature/packet"
)

func window(phi func(x, y float64) float64) *packet.Window {
	w := &packet.Window{Hx: 1, Hy: 1}
	for i := range w.Phi {
		for j := range w.Phi[i] {
			w.Phi[i][j] = phi(float64(i-reach), float64(j-reach))
		}
	}
	return w
}

func analyse(t *testing.T, w *packet.Window) *Patch {
	t.Helper()
	b := NewBatch()
	if !b.Add(w, 0) {
		t.Fatal("the window was refused")
	}
	return &b.Analyse()[0]
}

// plainDerivative differentiates a polynomial term by term, di times in x and dj times in y.
func plainDerivative(p *polynomial, di, dj int, x, y float64) (sum float64) {
	for t, c := range p {
		i, j := powers[t].i, powers[t].j
		if i >= di && j >= dj {
			falling := math.Gamma(float64(i+1)) / math.Gamma(float64(i-di+1)) * math.Gamma(float64(j+1)) / math.Gamma(float64(j-dj+1))
			sum += c * falling * math.Pow(x, float64(i-di)) * math.Pow(y, float64(j-dj))
		}
	}
	return sum
}

func TestHornersRuleEqualsThePlainSum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var p polynomial
	for k := range p {
		p[k] = random.NormFloat64()
	}
	f, fx, fy, fxx, fxy, fyy := p.at(0.7, -1.2)
	for order, got := range map[pair]float64{{0, 0}: f, {1, 0}: fx, {0, 1}: fy, {2, 0}: fxx, {1, 1}: fxy, {0, 2}: fyy} {
		if want := plainDerivative(&p, order.i, order.j, 0.7, -1.2); math.Abs(got-want) > 1e-11 {
			t.Errorf("derivative %v is %g, want %g", order, got, want)
		}
	}
}

// A circle's equation times a quartic has the circle for its contour.
func TestTheFitIsExactAtDegreeSix(t *testing.T) {
	const cx, cy, radius = 3.1, -1.9, 3.3
	p := analyse(t, window(func(x, y float64) float64 {
		return ((x-cx)*(x-cx) + (y-cy)*(y-cy) - radius*radius) * (1 + 0.05*x + 0.01*x*y*y + 0.003*x*x*x*y)
	}))
	apart := math.Hypot(cx, cy)
	want := []float64{cx * (1 - radius/apart), cy * (1 - radius/apart), -cx / apart, -cy / apart, 1 / radius}
	f := p.Fit()
	if !slices.EqualFunc([]float64{f.I, f.J, f.NX, f.NY, f.HK}, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 }) {
		t.Errorf("the foot is %+v, want %v", f, want)
	}
	if p.Roughness > 1e-12 || p.NetworkShare() != 0 {
		t.Errorf("the roughness is %g, and the network's share %g", p.Roughness, p.NetworkShare())
	}
}

func TestEachFeatureHasANameAndAValue(t *testing.T) {
	names := FeatureNames()
	slices.Sort(names)
	if len(slices.Compact(names)) != Features {
		t.Errorf("%d different names for %d features", len(names), Features)
	}
	features := slices.Repeat([]float32{float32(math.NaN())}, Features)
	analyse(t, window(func(x, y float64) float64 { return math.Hypot(x-2, y-1) - 2.4 })).Estimate(features)
	if k := slices.IndexFunc(features, func(v float32) bool { return !(v > -20 && v < 20) }); k >= 0 {
		t.Errorf("%s is %g", FeatureNames()[k], features[k])
	}
}

func TestFillContinuesADistanceFunction(t *testing.T) {
	distance := func(x, y float64) float64 { return math.Hypot(x-7, y-5) - 8.4 }
	w := window(distance)
	if missing := Fill(w); missing != 0 {
		t.Errorf("%g of a whole window is missing", missing)
	}
	for i := range reach {
		for j := range w.Phi[i] {
			w.Phi[i][j] = math.NaN()
		}
	}
	missing := Fill(w)
	if got := analyse(t, w).Fit().HK; missing < 0.2 || missing > 0.3 || math.Abs(got*8.4-1) > 0.01 {
		t.Errorf("with a share of %g missing, hκ is %g, want %g", missing, got, 1/8.4)
	}
}
