// Package dataset generates training samples. A generator's work is a list of
// independent units, each with its own random numbers, so any set of shards and
// any number of jobs give the same rows.
package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/curvature/paper"
	"hkappa/internal/grid"
)

// Sample is one of the paper's learning tuples.
type Sample struct {
	Features [paper.Size]float32
	Exact    float32
}

// Paper holds the parameters that the paper's two generators share.
type Paper struct {
	Eta          int
	Steps        int     // ν
	MinHK, MaxHK float64 // hκ*min, hκ*max
}

// PaperDefaults are the paper's values.
var PaperDefaults = Paper{Eta: 7, Steps: 10, MinHK: 0.004, MaxHK: 2.0 / 3}

// Each generator draws from its own random streams.
const (
	circleStream = iota + 1
	sineStream
	randomStream
)

func unitRandom(seed uint64, stream, unit int) *rand.Rand {
	mixer := rand.NewPCG(seed, uint64(stream)<<48|uint64(unit))
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// twins returns a node's sample in standard form, and its reflection.
func twins(f *grid.Field, n grid.Node, exactHK float64) [2]Sample {
	var w paper.Window
	w.Read(f, n)
	p := w.CollectFeatures(w.NumCurvature())
	if exactHK > 0 {
		p.Negate()
		exactHK = -exactHK
	}
	p.Reorient()
	first := Sample{p.Features(), float32(exactHK)}
	p.Reflect()
	return [2]Sample{first, {p.Features(), float32(exactHK)}}
}

// linspace returns the k-th of n evenly spaced values from first to last.
func linspace(first, last float64, n, k int) float64 {
	return first + (last-first)*float64(k)/float64(max(n-1, 1))
}

func uniform(random *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }

func logUniform(random *rand.Rand, lo, hi float64) float64 {
	return lo * math.Pow(hi/lo, random.Float64())
}

func chance(random *rand.Rand, probability float64) bool { return random.Float64() < probability }
