package rosebench

import (
	"fmt"
	"io"
	"math"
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
	if results[0].Surface != nil {
		b.Add("surface", stream.Collect(results, func(r *Result) string { return r.Surface.Name }))
		real("mae_published_baseline", func(r *Result) float64 { baseline, _ := r.Published(); return baseline.MAE })
		real("maxae_published_baseline", func(r *Result) float64 { baseline, _ := r.Published(); return baseline.MaxAE })
		real("mae_published_hybrid", func(r *Result) float64 { _, hybrid := r.Published(); return hybrid.MAE })
		real("maxae_published_hybrid", func(r *Result) float64 { _, hybrid := r.Published(); return hybrid.MaxAE })
	}
	return b
}

// writeText rounds the table for reading.
func writeText(out io.Writer, results []Result) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if results[0].Surface != nil {
		writeSurfaces(w, results)
		return w.Flush()
	}
	fmt.Fprintln(w, "eta\tstate\tsteps\tmethod\tnodes\tMAE\tMaxAE\tRMSE\tslope\tintercept\tcorrelation\tms (sample + reinit + curvature)")
	for _, r := range results {
		fmt.Fprintf(w, "%d\t%s\t%d\t%s\t%d\t%.3e\t%.3e\t%.3e\t%.4f\t%+.1e\t%.6f\t%.1f (%.1f + %.1f + %.1f)\n",
			r.Eta, r.State, r.Steps, r.Method, len(r.Exact), r.MAE, r.MaxAE, r.RMSE, r.Slope, r.Intercept, r.Correlation,
			1e3*r.Seconds(), 1e3*r.Sampling, 1e3*r.Redistancing, 1e3*r.Measuring)
	}
	return w.Flush()
}

// writeSurfaces puts the published errors, where there are any, above ours.
func writeSurfaces(w io.Writer, results []Result) {
	fmt.Fprintln(w, "surface\teta\tstate\tsteps\tmethod\tMAE in hH\tMaxAE\tratios to their hybrid's\tnodes\tms")
	for k, r := range results {
		baseline, hybrid := r.Published()
		line := func(method string, mae, maxae float64, rest string) {
			ratios := ""
			if !math.IsNaN(hybrid.MAE) {
				ratios = fmt.Sprintf("%.2f, %.2f", mae/hybrid.MAE, maxae/hybrid.MaxAE)
			}
			fmt.Fprintf(w, "%s\t%d\t%s\t%d\t%s\t%.3e\t%.3e\t%s\t%s\n", r.Surface.Name, r.Eta, r.State, r.Steps, method, mae, maxae, ratios, rest)
		}
		if (k == 0 || results[k-1].Trial != r.Trial) && !math.IsNaN(hybrid.MAE) {
			line("their baseline", baseline.MAE, baseline.MaxAE, "\t")
			line("their hybrid", hybrid.MAE, hybrid.MaxAE, "\t")
		}
		line(string(r.Method), r.MAE, r.MaxAE, fmt.Sprintf("%d\t%.1f", len(r.Exact), 1e3*r.Seconds()))
	}
}
