package main

import (
	"fmt"
	"strconv"

	"hkappa/internal/format/figure"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/training/optimize"
)

// addNetworks covers the paper's Table 1 and Figure 6, and how each model was trained.
func (p *page) addNetworks(s *study) {
	shapes, runs := p.newTable("architectures"), p.newTable("training")
	for _, eta := range s.etas {
		model, theirs := s.paper[eta], publishedArchitectures[eta]
		shapes.row().count("eta", "η", eta).
			beside("components", "inputs after PCA", float64(len(model.Transform.Components)), float64(theirs.components), thousands).
			beside("layers", "hidden layers", float64(len(model.Network.Layers)-1), publishedLayers, thousands).
			beside("width", "units in a layer", float64(model.Network.Layers[0].Rows), float64(theirs.width), thousands).
			beside("l2", "L2 factor", numericSetting(model, "l2"), theirs.l2, exponential(0)).
			compare("parameters", "parameters", float64(model.Network.Parameters()), float64(theirs.parameters), thousands)
		p.addTraining(runs, fmt.Sprint("paper", eta), model)
		schedule := setting(model, "schedule")
		p.Schedules[schedule] = append(p.Schedules[schedule], eta)
	}
	p.addTraining(runs, "auto", s.auto)
}

// setting returns a flag of the trainmlp that made the model, or "" if it is not on record.
func setting(model *modelfile.Stored, flag string) string {
	if len(model.History) == 0 {
		return ""
	}
	return model.History[len(model.History)-1].Settings[flag]
}

func numericSetting(model *modelfile.Stored, flag string) float64 {
	value, err := strconv.ParseFloat(setting(model, flag), 64)
	if err != nil {
		return absent
	}
	return value
}

func (p *page) addTraining(t *table, name string, model *modelfile.Stored) {
	curve := model.Training.Curve
	best := curve.Best()
	t.row().text("model", "model", name).text("schedule", "schedule", setting(model, "schedule")).text("seed", "seed", setting(model, "seed")).
		number("batch", "batch", numericSetting(model, "batch"), thousands).count("train_rows", "training rows", model.Training.TrainRows).
		count("epochs", "run", len(curve)).count("best_epoch", "kept", best+1).under("epochs", 2).
		number("validation_mae", "validation", curve[best].Validation.MAE, errorStyle).
		number("test_mae", "test", model.Training.Test.MAE, errorStyle).under("MAE", 2)
	p.Models = append(p.Models, origin{name, model.History.String()})

	chart := func(norm string, of func(optimize.Errors) float64) figure.Panel {
		training := figure.Line{Name: "training", Colour: figure.Blue, Marked: len(curve) <= 30}
		validation := figure.Line{Name: "validation", Colour: figure.Orange, Marked: training.Marked}
		for k, epoch := range curve {
			training.X, training.Y = append(training.X, float64(k+1)), append(training.Y, of(epoch.Train))
			validation.X, validation.Y = training.X, append(validation.Y, of(epoch.Validation))
		}
		return figure.Chart{
			Title: fmt.Sprintf("%s, schedule “%s”", name, setting(model, "schedule")), XLabel: "epoch", YLabel: norm + " in hκ",
			LogY: true, WholeX: true, Lines: []figure.Line{training, validation},
		}
	}
	p.figures["learning-"+name] = figure.Figure{Columns: 2, Width: 240, Height: 200, Panels: []figure.Panel{
		chart("RMSE", func(e optimize.Errors) float64 { return e.RMSE }), chart("MAE", func(e optimize.Errors) float64 { return e.MAE }),
	}}
}
