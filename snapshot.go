package hkappa

import (
	"fmt"
	"math"

	"hkappa/internal/condition"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
)

// Kind says what a snapshot's values are. The empty Kind leaves that to a guess.
type Kind string

// The kinds.
const (
	LevelSet Kind = "levelset" // a level-set function, to be taken exactly as it is
	Mask     Kind = "mask"     // two values, of which the higher is inside whatever the level
)

// Snapshot says how to read a field that may not be a level-set function yet.
type Snapshot struct {
	Level *float64 // the value at the interface; 0 by default
	Kind  Kind
}

// Remarks say what was made of a snapshot, in words for its owner.
type Remarks struct {
	Notes    []string // what was done without changing the interface
	Warnings []string // what was done on a guess, or at a loss
}

// ErrNoInterface is the cause when a snapshot does not change sign.
var ErrNoInterface = condition.ErrNoInterface

// prepare returns the level set that a snapshot describes.
func (p *Plan) prepare(phi *Array, s Snapshot) (*condition.LevelSet, error) {
	source, err := p.source(phi)
	if err != nil {
		return nil, err
	}
	field, ok := source.(*grid.Field)
	if !ok {
		field = p.array.Field()
	}
	hints := condition.Hints{LevelGiven: s.Level != nil, Boolean: s.Kind == Mask}
	if s.Level != nil {
		hints.Level = *s.Level
	}
	switch {
	case hints.Level-hints.Level != 0:
		return nil, fmt.Errorf("`level=` must be finite, not %g", hints.Level)
	case s.Kind == LevelSet:
		if hints.Level != 0 {
			field = field.Map(func(v float64) float64 { return v - hints.Level })
		}
		sides := levelset.FindSides(field, p.threads)
		return &condition.LevelSet{Field: field, Sides: sides, Front: sides.Interface}, nil
	case s.Kind != "" && s.Kind != Mask:
		return nil, fmt.Errorf("there is no kind of field %q; choose from %v", s.Kind, []Kind{LevelSet, Mask})
	}
	return condition.Prepare(field, hints, p.threads)
}

// farFromDistance reports whether a typical |∇φ| rules out a distance function.
func farFromDistance(slope float64) bool { return math.Abs(math.Log(slope)) > 0.2 }
