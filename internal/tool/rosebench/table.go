package rosebench

import (
	"fmt"
	"io"
	"text/tabwriter"

	"hkappa/internal/format/stream"
)

// Table returns a row for each result.
func Table(results []Result) *stream.Batch {
	b := new(stream.Batch)
	whole := func(name string, value func(*Result) int) {
		b.Add(name, stream.Collect(results, func(r *Result) int32 { return int32(value(r)) }))
	}
	real := func(name string, value func(*Result) float64) { b.Add(name, stream.Collect(results, value)) }

	whole("eta", func(r *Result) int { return r.Eta })
	b.Add("state", stream.Collect(results, func(r *Result) string { return string(r.State) }))
	whole("steps", func(r *Result) int { return r.Steps })
	b.Add("method", stream.Collect(results, func(r *Result) string { return string(r.Method) }))
	whole("nodes", func(r *Result) int { return len(r.Exact) })
	real("mae", func(r *Result) float64 { return r.MAE })
	real("maxae", func(r *Result) float64 { return r.MaxAE })
	real("rmse", func(r *Result) float64 { return r.RMSE })
	real("slope", func(r *Result) float64 { return r.Slope })
	real("intercept", func(r *Result) float64 { return r.Intercept })
	real("correlation", func(r *Result) float64 { return r.Correlation })
	real("seconds", (*Result).Seconds)
	real("sample_seconds", func(r *Result) float64 { return r.Sampling })
	real("reinit_seconds", func(r *Result) float64 { return r.Redistancing })
	real("curvature_seconds", func(r *Result) float64 { return r.Measuring })
	return b
}

// writeText rounds the table for reading.
func writeText(out io.Writer, results []Result) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "eta\tstate\tsteps\tmethod\tnodes\tMAE\tMaxAE\tRMSE\tslope\tintercept\tcorrelation\tms (sample + reinit + curvature)")
	for _, r := range results {
		fmt.Fprintf(w, "%d\t%s\t%d\t%s\t%d\t%.3e\t%.3e\t%.3e\t%.4f\t%+.1e\t%.6f\t%.1f (%.1f + %.1f + %.1f)\n",
			r.Eta, r.State, r.Steps, r.Method, len(r.Exact), r.MAE, r.MaxAE, r.RMSE, r.Slope, r.Intercept, r.Correlation,
			1e3*r.Seconds(), 1e3*r.Sampling, 1e3*r.Redistancing, 1e3*r.Measuring)
	}
	return w.Flush()
}
