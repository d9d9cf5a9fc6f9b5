package figure

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

// ring is a unit circle whose values run once from −1 to 1 and back.
func ring(title string, points int) Map {
	m := Map{Title: title, Spacing: 2 * math.Pi / float64(points)}
	for k := range points {
		y, x := math.Sincos(float64(k) * m.Spacing)
		m.X, m.Y, m.Values = append(m.X, x), append(m.Y, y), append(m.Values, x)
	}
	m.Scale, m.Window = SignedScale("curvature κ", m.Values, 1e-3), Around(m.X, m.Y)
	return m
}

func encode(t *testing.T, format Format, panels ...Panel) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := (Figure{Columns: 2, Width: 300, Height: 240, Panels: panels}).Encode(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// texts parses the panel's SVG, and returns what it shows as text.
func texts(t *testing.T, panel Panel) (found []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(encode(t, SVG, panel)))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			found = append(found, string(text))
		}
	}
}

// blot is the pixels of a panel's PNG that have one colour, left of its colour bar.
type blot struct {
	pixels int
	x      float64 // their mean
}

func findBlot(t *testing.T, panel Panel, colour color.Color) (b blot) {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(encode(t, PNG, panel)))
	if err != nil {
		t.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		for x := range 230 * PixelsPerPoint {
			if color.RGBAModel.Convert(picture.At(x, y)) == color.RGBAModel.Convert(colour) {
				b.pixels, b.x = b.pixels+1, b.x+float64(x)
			}
		}
	}
	b.x /= float64(b.pixels)
	return b
}

func TestFormatsAreRepeatable(t *testing.T) {
	m := ring("a ring", 100)
	panels := []Panel{
		m, Correlation{Exact: m.X, Estimate: m.Y, Slope: 1, Colour: Blue},
		Chart{Lines: []Line{{Name: "η", X: m.X, Y: m.Y, Colour: Green, Marked: true, Dashed: true}}},
	}
	for format, magic := range map[Format]string{PNG: "\x89PNG", SVG: "<?xml", PDF: "%PDF"} {
		first := encode(t, format, panels...)
		if !bytes.HasPrefix(first, []byte(magic)) {
			t.Errorf("%s starts with %q", format, first[:8])
		}
		if !bytes.Equal(first, encode(t, format, panels...)) {
			t.Errorf("%s differs from one run to the next", format)
		}
		if bytes.Contains(first, []byte(time.Now().Format("D:20060102"))) {
			t.Errorf("%s carries today's date", format)
		}
	}
}

func TestPDFNeedsNoFont(t *testing.T) {
	if bytes.Contains(encode(t, PDF, ring("κ", 10)), []byte("/Type /Font")) {
		t.Error("the PDF sets text in a font, whose encoding has no Greek")
	}
}

func TestMapIsLabelled(t *testing.T) {
	m := ring("a ring", 50)
	m.Flagged = make([]bool, 50)
	m.Flagged[3], m.Flagged[20] = true, true
	found := texts(t, m)
	for _, want := range []string{"a ring", "x", "y", "curvature κ", "−0.5", "2 flagged"} {
		if !slices.Contains(found, want) {
			t.Errorf("%q is not among %q", want, found)
		}
	}
}

func TestTitlesStayText(t *testing.T) {
	for title, want := range map[string]string{
		`</text><g a="&">.npy`: `</text><g a="&">.npy`,
		`$\frac{1}$ 100%s`:     `$\frac{1}$ 100%s`,
		"a\nb\x00\x1b\xff.npy": "a?b???.npy",
		"曲率 é.npy":             "曲率 é.npy",
	} {
		m := ring(title, 10)
		if found := texts(t, m); found[0] != want {
			t.Errorf("title %q shows as %q, not %q", title, found[0], want)
		}
		encode(t, PDF, m)
	}
	long := texts(t, ring("/runs/"+strings.Repeat("deep/", 900)+"phi_0042.npy", 10))[0]
	if !strings.HasPrefix(long, "/runs/") || !strings.HasSuffix(long, "phi_0042.npy") || len(long) > 80 {
		t.Errorf("a long path shows as %q", long)
	}
}

func TestPointsTakeTheirColours(t *testing.T) {
	m := ring("", 40)
	lowest, highest := findBlot(t, m, m.Scale.palette[0]), findBlot(t, m, m.Scale.palette[shades-1])
	if lowest.pixels < 50 || highest.pixels < 50 || highest.x-lowest.x < 250 {
		t.Errorf("the lowest value is drawn at %+v, and the highest at %+v", lowest, highest)
	}
}

func TestFlaggedPointsHaveBlackEdges(t *testing.T) {
	m := ring("", 40)
	plain := findBlot(t, m, color.Black)
	m.Flagged = make([]bool, 40)
	m.Flagged[0] = true
	if marked := findBlot(t, m, color.Black); marked.pixels < plain.pixels+20 {
		t.Errorf("%d black pixels with a flag, and %d without", marked.pixels, plain.pixels)
	}
}

func TestCrowdsAreThinnedButKeepTheirExtremes(t *testing.T) {
	m := ring("", 100_000)
	m.Values[31_234] = 5
	m.Scale = SignedScale("", m.Values, 1e-3)
	if size := len(encode(t, SVG, m)); size > 1e6 {
		t.Errorf("the SVG has %d bytes", size)
	}
	if outlier := findBlot(t, m, m.Scale.palette[shades-1]); outlier.pixels < 10 {
		t.Errorf("the one large value covers %d pixels", outlier.pixels)
	}
}

func TestAxesHaveEqualScales(t *testing.T) {
	for _, w := range []Window{{-1, 1, -1, 1}, {0, 1000, 3, 3}, {2, 2, 2, 2}, {0, 1e-9, 0, 7e-9}, {1e7, 1e7 + 0.1, -3e6, -3e6 + 0.02}} {
		p := newPlot("x", "y")
		area := Map{Window: w, Spacing: max(w.Size()/50, 1e-12)}.fit(p, draw.NewCanvas(new(recorder.Canvas), 400, 300))
		size := p.DataCanvas(area).Size()
		if ratio := float64(size.X/size.Y) * (p.Y.Max - p.Y.Min) / (p.X.Max - p.X.Min); !(math.Abs(ratio-1) < 3e-3) || size.Y < 200*vg.Points(1) {
			t.Errorf("%v: x is stretched %g times, on %v", w, ratio, size)
		}
		if p.X.Min >= w.Left || p.X.Max <= w.Right || p.Y.Min >= w.Bottom || p.Y.Max <= w.Top {
			t.Errorf("%v does not lie within the axes", w)
		}
	}
}

func TestChartsSkipWhatTheyCannotShow(t *testing.T) {
	for _, y := range [][]float64{{1, 0, 100}, {math.NaN(), 3, math.Inf(1)}, {0, -1, math.NaN()}, nil} {
		for _, logY := range []bool{false, true} {
			chart := Chart{LogY: logY, WholeX: true, Lines: []Line{{Name: "line", X: []float64{1, 2, 3}, Y: y, Colour: Blue, Marked: true}}}
			if svg := encode(t, SVG, chart); bytes.Contains(svg, []byte("NaN")) || !slices.Contains(texts(t, chart), "line") {
				t.Errorf("%v, log %v: the chart is broken", y, logY)
			}
		}
	}
}

func TestSpread(t *testing.T) {
	if got := Spread([]int{0, 1, 2, 3, 4, 5, 6}, 4); !slices.Equal(got, []int{0, 2, 4, 6}) {
		t.Errorf("got %v", got)
	}
	if got := Spread([]int{0, 1}, 4); len(got) != 2 {
		t.Errorf("got %v", got)
	}
}
