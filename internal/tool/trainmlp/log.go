package trainmlp

import (
	"io"

	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/optimize"
)

// CurveTable returns a learning curve with a row for each epoch.
func CurveTable(curve optimize.Curve) *stream.Batch {
	epochs := make([]int32, len(curve))
	for k := range epochs {
		epochs[k] = int32(k + 1)
	}
	table := new(stream.Batch).Add("epoch", epochs)
	add := func(name string, value func(optimize.Epoch) float64) {
		column := make([]float64, len(curve))
		for k, epoch := range curve {
			column[k] = value(epoch)
		}
		table.Add(name, column)
	}
	add("rate", func(e optimize.Epoch) float64 { return e.Rate })
	add("train_rmse", func(e optimize.Epoch) float64 { return e.Train.RMSE })
	add("train_mae", func(e optimize.Epoch) float64 { return e.Train.MAE })
	add("validation_rmse", func(e optimize.Epoch) float64 { return e.Validation.RMSE })
	add("validation_mae", func(e optimize.Epoch) float64 { return e.Validation.MAE })
	add("validation_maxae", func(e optimize.Epoch) float64 { return e.Validation.MaxAE })
	return table
}

func writeLog(path string, curve optimize.Curve) error {
	if path == "" || len(curve) == 0 {
		return nil
	}
	return cli.WriteFile(path, func(out io.Writer) error { return writeWhole(cli.NewCSV(out), CurveTable(curve)) })
}

func writeWhole(sink cli.Sink, table *stream.Batch) error {
	if err := sink.Write(table); err != nil {
		return err
	}
	return sink.Finish()
}
