package patch

import (
	"sync"

	"hkappa/internal/kernel/lanes"
)

// Recipe is what a Batch makes of its patches.
type Recipe int

// The recipes.
const (
	Fit       Recipe = iota // the least-squares polynomial, as it is
	FirstAuto               // the estimate and the features of auto's models of format version 1; 2D only
	Auto                    // a warped fit that gives way to a cubic in noise, with features
	Stable                  // the same, but it keeps ripples for much longer
	Surface                 // a warped fit without its noise, which gives way to a plane
	recipes
)

// halfway is the roughness at which a recipe has given way by half.
var halfway = [recipes]float64{FirstAuto: 0.05, Auto: 0.1, Stable: 0.3, Surface: 1}

// halfBacked is the ratio of the guessed part of the scale to the roughness at
// which half of the correction is withheld. The error bar is not.
const halfBacked = 20

// programs are a recipe's, for one number of dimensions.
type programs struct {
	*basis
	lanes.Layout
	search
	places [symmetries][]uint16

	plain, squared          *transform // of φ, and of φ² if the recipe warps
	values, modes           []value    // only the near nodes' values are kept
	missing, warp, unwarped value      // the last is the roughness before warping
	backed                  value      // near 1, unless the scale rests on filled-in values alone
	roughness, scale, doubt value
	prepare, analyse        *lanes.Program // before and after the transforms
	begin, next, describe   *lanes.Program
	setOut, assess          *lanes.Program // the first step on a kept piece, and what follows the last
	gap, travel, extent     value
	names                   []string // of the features
}

var recorded = func() (all [4][recipes]func() *programs) {
	for dims := 2; dims <= 3; dims++ {
		for recipe := range recipes {
			all[dims][recipe] = sync.OnceValue(func() *programs { return record(bases[dims](), recipe) })
		}
	}
	return all
}()

func record(b *basis, recipe Recipe) *programs {
	p := &programs{basis: b, places: b.places()}
	p.search, p.plain = newSearch(&p.Layout, b), newTransform(&p.Layout, b)
	if p.modes = p.plain.modes; recipe >= Auto {
		p.squared = newTransform(&p.Layout, b)
		p.modes = p.plain.values // which are spent by then
	}
	for _, v := range []*value{&p.missing, &p.warp, &p.unwarped, &p.roughness, &p.scale, &p.doubt, &p.backed, &p.gap, &p.travel, &p.extent} {
		*v = p.Variable()
	}
	p.prepare = p.Record(p.recordPreparation)
	p.analyse = p.Record(func(r *lanes.Recording) { p.recordFit(r, recipe) })
	origin, g := make([]value, b.dims), gait{softest: 0.25, widest: Reach}
	if recipe == Surface {
		// Targets lie near centres of curvature too, and on stretched cells between two patches.
		g = gait{softest: 0.01, widest: Widest, curved: true}
	}
	p.begin = p.Record(func(r *lanes.Recording) { p.step(r, b, origin, origin, g) })
	p.next = p.Record(func(r *lanes.Recording) { p.step(r, b, p.foot, p.target, g) })
	if recipe == Surface {
		p.setOut, p.assess = p.Record(func(r *lanes.Recording) { p.step(r, b, p.start, p.target, g) }), p.Record(p.recordAssessment)
	} else if recipe != Fit {
		p.describe = p.Record(func(r *lanes.Recording) {
			f := p.features(recipe)
			p.names = f.names
			r.Output(f.values)
		})
	}
	return p
}

func (p *programs) recordPreparation(r *lanes.Recording) {
	p.values = make([]value, len(p.offsets))
	for k, v := range p.plain.values {
		if isNear(p.offsets[k]) {
			p.values[k] = p.Variable()
			r.Set(p.values[k], v)
		}
		if p.squared != nil {
			r.Set(p.squared.values[k], v.Square())
		}
	}
}

func (p *programs) recordFit(r *lanes.Recording, recipe Recipe) {
	b, modes := p.basis, p.plain.modes
	roughness, warp := b.residual(modes), value(nil)
	if recipe >= Auto {
		r.Set(p.unwarped, roughness)
		modes, warp = b.warped(modes, p.squared.modes)
		roughness = b.roughness(modes)
		r.Set(p.warp, warp)
	}
	switch recipe {
	case Fit:
		r.SetAll(p.coefficients, b.polynomial(modes[:b.terms]))
	case Surface:
		p.recordSurface(r, modes, warp, roughness)
	default:
		if recipe >= Auto {
			r.SetAll(p.modes, modes)
		}
		r.SetAll(p.coefficients, b.polynomial(b.towardsCubic(modes, fade(roughness, halfway[recipe]))))
		var guessed value // filled-in values are smooth, however wrong they are
		if recipe == Auto {
			guessed = p.missing.Mul(lanes.Norm(modes[b.ends[2]:]))
		}
		r.Set(p.doubt, p.doubtOf(modes, roughness))
		r.Set(p.backed, fade(guessed.Div(roughness.Plus(1e-30)), halfBacked))
		r.Set(p.scale, roughness.Add(guessed).Mul(p.stretch()))
	}
	r.Set(p.roughness, roughness)
}

// doubtOf is the roughness, but up to 100 times less where the modes fall off so
// steeply that the data are free of noise.
func (p *programs) doubtOf(modes []value, roughness value) value {
	const noisyFall = 0.2
	fall := roughness.Div(lanes.Norm(modes[p.ends[4]:p.terms]).Scale(roughnessGain * noisyFall))
	return roughness.Mul(fall.Square().Between(0.01, 1))
}

// stretch is how much more a wrong value changes hκ than it would on square cells.
func (p *programs) stretch() value {
	const tiny = 1e-20
	var inCells, inLengths, tangential value
	squares := p.gradient(p.values)
	for a, g := range squares {
		g = g.Square().Plus(tiny)
		squares[a] = g.Mul(p.per[a].Square())
		inCells, inLengths = inCells.Add(g), inLengths.Add(squares[a])
	}
	for a, g := range squares {
		tangential = tangential.Add(inLengths.Sub(g).Mul(p.per[a].Square()))
	}
	return tangential.Div(inLengths).Mul(inCells.Div(inLengths).Sqrt()).Scale(1 / float64(p.dims-1))
}
