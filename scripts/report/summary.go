package main

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"hkappa"
	"hkappa/internal/format/figure"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/rosebench"
)

// ratios are geometric means, over some shapes, of the ratios of a method's errors to
// those published for the authors' hybrid.
type ratios struct{ MAE, MaxAE float64 }

func (p *page) addSummary(s *study) {
	t := p.newTable("summary")
	for _, eta := range s.etas {
		theirs := publishedRose(eta, usualSteps, hkappa.Paper)
		hybrid, auto := s.steepRose(eta, usualSteps, hkappa.Paper), s.steepRose(eta, usualSteps, hkappa.Auto)
		r := t.row().count("eta", "η", eta)
		add := func(key, group string, theirs, hybrid, auto float64) {
			r.published(key, theirs, exponential(2)).
				number(key+"_paper", "ours: paper", hybrid, exponential(2)).number(key+"_paper_ratio", "ratio", hybrid/theirs, ratioStyle).
				number(key+"_auto", "ours: auto", auto, exponential(2)).number(key+"_auto_ratio", "ratio", auto/theirs, ratioStyle).under(group, 5)
		}
		add("mae", "MAE", theirs.MAE, hybrid.MAE, auto.MAE)
		add("maxae", "MaxAE", theirs.MaxAE, hybrid.MaxAE, auto.MaxAE)
	}
	p.Hybrid, p.Auto = s.ratios(hkappa.Paper), s.ratios(hkappa.Auto)
	p.figures["summary"] = s.cover()
}

func (s *study) ratios(method hkappa.Method) ratios {
	var mae, maxae []float64
	for _, eta := range s.etas {
		ours, theirs := s.steepRose(eta, usualSteps, method), publishedRose(eta, usualSteps, hkappa.Paper)
		mae, maxae = append(mae, ours.MAE/theirs.MAE), append(maxae, ours.MaxAE/theirs.MaxAE)
	}
	return ratios{stat.GeometricMean(mae, nil), stat.GeometricMean(maxae, nil)}
}

// cover draws a rose coloured by curvature, and the errors at every resolution.
func (s *study) cover() figure.Figure {
	r := s.steepRose(s.showcase(), usualSteps, hkappa.Auto)
	kappa := stream.Collect(r.Estimate, func(hk *float64) float64 { return *hk / r.H() })
	rose := figure.Map{
		Title: fmt.Sprintf("The steep rose for η = %d, by auto", r.Eta), X: r.X, Y: r.Y, Values: kappa, Flagged: r.Flagged,
		Scale: figure.SignedScale("curvature κ", kappa, 0.01), Window: figure.Around(r.X, r.Y), Spacing: r.H(),
	}
	chart := figure.Chart{Title: "Mean error on each grid’s steep rose", XLabel: gridLabel, YLabel: "MAE in hκ", LogY: true, WholeX: true}
	for _, method := range []hkappa.Method{hkappa.Baseline, hkappa.Auto, hkappa.Paper} {
		chart.Lines = append(chart.Lines, ourLine(method, s.etas, func(eta int) float64 { return s.steepRose(eta, usualSteps, method).MAE }))
	}
	chart.Lines = append(chart.Lines, publishedLine(hkappa.Paper, s.etas, func(eta int) float64 { return publishedRose(eta, usualSteps, hkappa.Paper).MAE }))
	return figure.Figure{Columns: 2, Width: 340, Height: 290, Panels: []figure.Panel{rose, chart}}
}

const gridLabel = "η = −log₂ h"

func ourLine(method hkappa.Method, etas []int, value func(eta int) float64) figure.Line {
	return figure.Line{Name: string(method), X: abscissae(etas), Y: series(etas, value), Colour: rosebench.Colours[method], Marked: true}
}

func publishedLine(method hkappa.Method, etas []int, value func(eta int) float64) figure.Line {
	line := ourLine(method, etas, value)
	line.Name, line.Dashed = line.Name+", as published", true
	if method == previous {
		line.Name, line.Colour = "previous, quoted", figure.Black
	}
	return line
}
