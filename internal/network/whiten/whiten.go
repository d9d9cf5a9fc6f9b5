// Package whiten fits and applies the paper's preprocessing: z-scores, PCA
// and whitening.
package whiten

import (
	"errors"
	"fmt"
	"math"
)

// A Transform maps features x to
//
//	((x − Mean)/Std − Center) · Componentsᵀ / √Variance.
//
// Mean, Std, Center and each component have one value for each feature, and
// Variance has one for each component.
type Transform struct {
	Mean       []float64   `json:"mean"`
	Std        []float64   `json:"std"`
	Components [][]float64 `json:"components"`
	Center     []float64   `json:"center"`
	Variance   []float64   `json:"variance"`
}

// Validate reports why a transform that was read cannot be applied, if so.
func (t *Transform) Validate() error {
	features := len(t.Mean)
	if features == 0 || len(t.Components) == 0 || len(t.Components) > features {
		return fmt.Errorf("the PCA has %d components for %d features", len(t.Components), features)
	}
	err := errors.Join(
		check("mean", t.Mean, features, false),
		check("std", t.Std, features, true),
		check("center", t.Center, features, false),
		check("variance", t.Variance, len(t.Components), true),
	)
	for i := 0; i < len(t.Components) && err == nil; i++ {
		err = check(fmt.Sprintf("component %d", i+1), t.Components[i], features, false)
	}
	return err
}

func check(name string, values []float64, length int, positive bool) error {
	if len(values) != length {
		return fmt.Errorf("the PCA's %s has %d values, not %d", name, len(values), length)
	}
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) || positive && v <= 0 {
			return fmt.Errorf("the PCA's %s holds the impossible value %v", name, v)
		}
	}
	return nil
}

// Apply writes the whitened components of x to out, one for each component.
func (t *Transform) Apply(out, x []float64) {
	for k, component := range t.Components {
		sum := 0.0
		for i, weight := range component {
			sum += weight * ((x[i]-t.Mean[i])/t.Std[i] - t.Center[i])
		}
		out[k] = sum / math.Sqrt(t.Variance[k])
	}
}

// Truncate keeps at most the first n components.
func (t *Transform) Truncate(n int) {
	n = min(n, len(t.Components))
	t.Components, t.Variance = t.Components[:n], t.Variance[:n]
}
