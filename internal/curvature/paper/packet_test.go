package paper

import (
	"math"
	"testing"
)

// discWindow samples the distance to a disc, from a node 0.3 cells outside it in the given direction.
func discWindow(radius, h, angle float64) *Window {
	w := &Window{Hx: h, Hy: h}
	sin, cos := math.Sincos(angle)
	for i := range w.Phi {
		for j := range w.Phi[i] {
			w.Phi[i][j] = math.Hypot((radius+0.3*h)*cos+h*float64(i-reach), (radius+0.3*h)*sin+h*float64(j-reach)) - radius
		}
	}
	return w
}

func TestNumericalCurvatureIsOfSecondOrder(t *testing.T) {
	miss := func(h float64) float64 { return math.Abs(discWindow(0.5, h, 0.4).NumCurvature()/h - 2) }
	if order := math.Log2(miss(0.01) / miss(0.005)); math.Abs(order-2) > 0.1 {
		t.Errorf("the order is %.2f", order)
	}
}

func requireAlike(t *testing.T, got, want Packet) {
	t.Helper()
	wanted := want.Features()
	for k, v := range got.Features() {
		if math.Abs(float64(v-wanted[k])) > 1e-6 {
			t.Fatalf("feature %d is %g, want %g", k, v, wanted[k])
		}
	}
}

func discPacket(angle float64) Packet { return discWindow(4, 1, angle).CollectFeatures(0.25) }

func TestReorientUndoesQuarterTurns(t *testing.T) {
	for turns := range 4 {
		p := discPacket(0.4 + float64(turns)*math.Pi/2)
		p.Reorient()
		requireAlike(t, p, discPacket(0.4))
	}
}

func TestReflectMirrorsTheField(t *testing.T) {
	p := discPacket(0.4)
	p.Reflect()
	requireAlike(t, p, discPacket(math.Pi/2-0.4))
}

func TestNegateNegatesTheField(t *testing.T) {
	w := discWindow(4, 1, 0.4)
	p := w.CollectFeatures(0.25)
	p.Negate()
	for i := range w.Phi {
		for j := range w.Phi[i] {
			w.Phi[i][j] *= -1
		}
	}
	requireAlike(t, p, w.CollectFeatures(-0.25))
}
