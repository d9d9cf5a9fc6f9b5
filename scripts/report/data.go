package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"hkappa/internal/figure"
	"hkappa/internal/judge"
	"hkappa/internal/solver"
)

func total(counts []float64) int { return int(floats.Sum(counts)) }

// addDataSets covers the data's sizes and histograms.
func (p *page) addDataSets(s *study, surveys map[int]survey) {
	outline := func(name string, x, y []float64, method solver.Method) figure.Line {
		return figure.Line{Name: name, X: x, Y: y, Colour: judge.Colours[method], Steps: true}
	}
	chart := func(title string, v survey, before, after []float64, more ...figure.Line) figure.Panel {
		lines := []figure.Line{outline("before balancing", v.Centres, before, solver.Differences), outline("after", v.Centres, after, solver.Auto)}
		return figure.Chart{Title: title, XLabel: "exact |hκ|", YLabel: "rows in a bin", Lines: append(lines, more...)}
	}
	sines := surveys[s.etas[0]]
	panels := []figure.Panel{chart("Sine waves, at any η", sines, sines.Sines, sines.Balanced)}
	sizes := p.newTable("data-sizes")
	for _, eta := range s.etas {
		v := surveys[eta]
		withCircles := func(counts []float64) []float64 { return floats.AddTo(make([]float64, len(counts)), counts, v.Circles) }
		sizes.row().count("eta", "η", eta).count("circles", "circles", total(v.Circles)).
			count("sines", "before balancing", total(v.Sines)).count("sines_balanced", "after", total(v.Balanced)).under("sines", 2).
			compare("rows", "|D|", floats.Sum(withCircles(v.Balanced)), float64(publishedArchitectures[eta].rows), thousands).
			count("train", "train", v.Train).count("validation", "validation", v.Validation).count("test", "test", v.Test).under("subsets", 3)
		panels = append(panels, chart(fmt.Sprintf("Circles and sines, η = %d", eta), v, withCircles(v.Sines), withCircles(v.Balanced),
			outline("circles alone", v.Centres, v.Circles, solver.Paper)))
	}
	p.figures["histograms"] = figure.Figure{Columns: min(len(panels), 4), Width: 250, Height: 220, Panels: panels}
}

// addDataErrors covers the paper's Table 2 and Figure 7.
func (p *page) addDataErrors(s *study, surveys map[int]survey) {
	errors, lines := p.newTable("data-errors"), p.newTable("data-regression")
	for _, eta := range s.etas {
		v, theirs := surveys[eta], publishedDataErrors[eta]
		f := figure.Figure{Title: fmt.Sprintf("η = %d", eta), Columns: 3, Width: 290, Height: 260}
		for k, part := range []struct {
			estimator, rows string
			method          solver.Method
			ours            cloud
			theirs          dataErrors
		}{
			{"baseline", "D", solver.Baseline, v.Baseline, theirs.baseline},
			{"network", "D", solver.Paper, v.Network, theirs.network},
			{"network", "test subset", solver.Paper, v.HeldOut, dataErrors{absent, absent, absent}},
		} {
			e := part.ours.Errors
			start := func(t *table) *row {
				return t.block(k == 0).count("eta", "η", eta).text("estimator", "estimator", part.estimator).text("rows", "over", part.rows)
			}
			start(lines).regression(e)
			start(errors).compare("mae", "MAE", e.MAE, part.theirs.mae, errorStyle).compare("maxae", "MaxAE", e.MaxAE, part.theirs.maxae, errorStyle).
				compare("rmse", "RMSE", e.RMSE, part.theirs.rmse, errorStyle)
			f.Panels = append(f.Panels, judge.Correlation(part.estimator+", "+part.rows, part.method, part.ours.Exact, part.ours.Estimate, e))
		}
		p.figures[fmt.Sprint("data-correlation-", eta)] = f
		if !v.OwnSplit {
			p.OtherSplits = append(p.OtherSplits, eta)
		}
	}
}
