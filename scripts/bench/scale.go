package main

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"strings"

	"hkappa/internal/format/stream"
)

// longRounds is for work that takes seconds.
func (b *bench) longRounds() int { return (b.rounds + 1) / 2 }

func (b *bench) resolution() {
	const line = "genshape rose --eta %d | reinit | curvature"
	t := shortest(b.longRounds(), b.pipe(0, "coarse.arrows", line, 13), b.pipe(0, "fine.arrows", line, 14))
	coarse, fine := b.countRows("coarse.arrows", stream.Curvature), b.countRows("fine.arrows", stream.Curvature)
	require(100*fine > 199*coarse && 100*fine < 201*coarse, "%d interface nodes became %d", coarse, fine)
	b.within(fmt.Sprintf("Time at η = 14, for %d interface nodes", fine), t[1].Wall, "η = 13", t[0].Wall, 2.3, duration)
	b.within("Its processor time", t[1].CPU, "η = 13", t[0].CPU, 2.3, duration)
	b.within("Its three processes' peak memory", t[1].peak, "a gigabyte", 1e9, 1, megabytes)
}

func (b *bench) cores() {
	if runtime.NumCPU() < 2 {
		b.note("This machine has one core", "")
		return
	}
	spacing := fmt.Sprint(" --spacing ", roseSpacing)
	large := b.file("large.arrows", "genshape rose --eta 14")
	for _, work := range [][2]string{
		{"`gencircle`, a tenth", "gencircle --shard 1/10"},
		{"`gensine`, a hundredth", "gensine --shard 1/100"},
		{"`genrandom`, 2000 fields", "genrandom --fields 2000"},
		{"`genshape rose --eta 14`", "genshape rose --eta 14"},
		{"`reinit` on that band", "reinit " + large},
		{"`curvature` after that", "curvature " + b.file("large-redistanced.arrows", "reinit %s", large)},
		{"`reinit` on all of the 2563² rose", "reinit --format npy " + b.sampledRose() + spacing},
	} {
		b.pipe(1, "one", "%s", work[1])()
		b.pipe(2, "two", "%s", work[1])()
		require(bytes.Equal(must(os.ReadFile(b.path("one"))), must(os.ReadFile(b.path("two")))), "%s depends on --jobs", work[1])
		t := shortest(b.longRounds(), b.pipe(2, discard, "%s", work[1]), b.pipe(1, discard, "%s", work[1]))
		b.faster(work[0], t[0].Wall, "one core", t[1].Wall, 1.7)
	}
}

func (b *bench) tenfoldRows() {
	// The shorter run must be long enough to fill its buffers.
	for _, generator := range []string{"gencircle", "gensine", "genrandom"} {
		part := func(n int) contender { return b.pipe(0, discard, "%s --shard 1/%d", generator, n*b.shrink) }
		t := shortest(1, part(1), part(10))
		b.within("Peak memory of `"+generator+"`", t[0].peak, "a tenth of its rows", t[1].peak, 2, megabytes)
	}
	whole := b.samples()
	for _, stage := range [][2]string{
		{"balance", "circles.arrows sines.arrows"},
		{"split", "circles.arrows sines.arrows"},
		{"fitpca", b.file("split.arrows", "split circles.arrows sines.arrows")},
		{"arrowcat", whole},
		{"trainmlp --schedule fast --epochs 1", whole},
	} {
		times := func(n int) contender { return b.pipe(0, discard, "%s%s", stage[0], strings.Repeat(" "+stage[1], n)) }
		t := shortest(1, times(10), times(1))
		b.within("Processor time of `"+stage[0]+"`, tenfold", t[0].CPU, "the usual rows", t[1].CPU, 11, duration)
		b.within("Its peak memory", t[0].peak, "the usual rows", t[1].peak, 10, megabytes)
	}
}
