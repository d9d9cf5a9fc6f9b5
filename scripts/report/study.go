package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"hkappa/internal/curvature"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/tool/rosebench"
	"hkappa/internal/training/accuracy"
)

// The paper's numbers of redistancing steps.
const usualSteps, doubledSteps = 10, 20

// A study is a set of models, and what they measure on the roses.
type study struct {
	etas    []int
	paper   map[int]*modelfile.Stored
	auto    *modelfile.Stored
	solvers map[int][]curvature.Solver // by η, in the order of curvature.Methods
	repeat  int
	done    map[rosebench.Trial][]rosebench.Result
}

func newStudy(o options) (s *study, err error) {
	s = &study{
		etas: o.etas, repeat: o.repeat,
		paper: map[int]*modelfile.Stored{}, solvers: map[int][]curvature.Solver{}, done: map[rosebench.Trial][]rosebench.Result{},
	}
	if s.auto, err = openModel(filepath.Join(o.models, "auto.arrows"), curvature.Auto); err != nil {
		return nil, err
	}
	for _, eta := range o.etas {
		if s.paper[eta], err = openPaperModel(o.models, eta); err != nil {
			return nil, err
		}
		for _, method := range curvature.Methods {
			next, err := curvature.Embedded(method, 2, eta)
			if own := map[curvature.Method]*modelfile.Stored{curvature.Paper: s.paper[eta], curvature.Auto: s.auto}[method]; own != nil {
				next, err = curvature.FromModel(own.Model)
			}
			if err != nil {
				return nil, err
			}
			s.solvers[eta] = append(s.solvers[eta], next)
		}
	}
	return s, nil
}

func openPaperModel(folder string, eta int) (*modelfile.Stored, error) {
	path := filepath.Join(folder, fmt.Sprintf("paper%d.arrows", eta))
	model, err := openModel(path, curvature.Paper)
	if err == nil && model.Eta != eta {
		return nil, fmt.Errorf("%s holds a model for eta %d", path, model.Eta)
	}
	return model, err
}

func openModel(path string, method curvature.Method) (*modelfile.Stored, error) {
	model, err := modelfile.Open(path)
	if err != nil {
		return nil, err
	}
	if own, _ := curvature.Recognize(model.Features); own.Method != method || len(model.Training.Curve) == 0 {
		return nil, fmt.Errorf("%s is not a model that trainmlp made for --method %s", path, method)
	}
	return model, nil
}

// result measures on one core, as the paper does, and each trial only once.
func (s *study) result(trial rosebench.Trial, method curvature.Method) rosebench.Result {
	if s.done[trial] == nil {
		s.done[trial] = trial.Run(s.solvers[trial.Eta], 1)
	}
	return s.done[trial][slices.Index(curvature.Methods, method)]
}

// steepRose is a method's result on the paper's rose for a grid.
func (s *study) steepRose(eta, steps int, method curvature.Method) rosebench.Result {
	return s.result(rosebench.Trial{Eta: eta, Rose: eta, State: accuracy.Reinit, Steps: steps, Repeat: s.repeat}, method)
}

// showcase is the resolution of what is shown only once: the nearest to 7.
func (s *study) showcase() int {
	if slices.Contains(s.etas, convergenceRose) {
		return convergenceRose
	}
	return s.etas[0]
}

// series lists a value for each of some resolutions.
func series(etas []int, value func(eta int) float64) (values []float64) {
	for _, eta := range etas {
		values = append(values, value(eta))
	}
	return values
}

func abscissae(etas []int) []float64 {
	return series(etas, func(eta int) float64 { return float64(eta) })
}
