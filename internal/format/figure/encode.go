package figure

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = ".png"
	SVG Format = ".svg"
	PDF Format = ".pdf"
)

// PixelsPerPoint is the resolution of a PNG.
const PixelsPerPoint = 2

// FormatOf returns the format that a path's extension asks for.
func FormatOf(path string) (Format, error) {
	switch format := Format(strings.ToLower(filepath.Ext(path))); format {
	case PNG, SVG, PDF:
		return format, nil
	}
	return "", fmt.Errorf("cannot tell the picture format of %q; end the name in %s, %s or %s", path, PNG, SVG, PDF)
}

// Encode writes the figure. The same figure gives the same bytes.
func (f Figure) Encode(out io.Writer, format Format) (err error) {
	width, height := f.size()
	switch format {
	case SVG:
		c := vgsvg.New(width, height)
		f.draw(draw.New(c))
		return writeSVG(out, c)
	case PDF:
		undatePDFs()
		c := vgpdf.New(width, height)
		f.draw(draw.New(outlinedText{c}))
		_, err = c.WriteTo(out)
	default:
		c := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(PixelsPerPoint*int(vg.Inch)))}
		f.draw(draw.New(outlinedText{c}))
		_, err = c.WriteTo(out)
	}
	return err
}

// writeSVG names fonts of the same widths, for viewers that lack ours.
func writeSVG(out io.Writer, c *vgsvg.Canvas) error {
	var svg bytes.Buffer
	if _, err := c.WriteTo(&svg); err != nil {
		return err
	}
	const family = `style="font-family:Liberation Sans`
	_, err := out.Write(bytes.ReplaceAll(svg.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")))
	return err
}

var undatePDFs = sync.OnceFunc(func() {
	epoch := time.Unix(0, 0).UTC()
	fpdf.SetDefaultCreationDate(epoch)
	fpdf.SetDefaultModificationDate(epoch)
	fpdf.SetDefaultCatalogSort(true)
})

// outlinedText draws letters as shapes, since vgpdf's own text has no Greek
// and vgimg's drops the letters that the font lacks.
type outlinedText struct{ vg.CanvasSizer }

func (c outlinedText) FillString(face font.Face, at vg.Point, line string) {
	var buffer sfnt.Buffer
	var path vg.Path
	em := fixed.I(int(face.Face.UnitsPerEm()))
	unit := face.Font.Size / vg.Length(em)
	for _, r := range line {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // 0, a box, if the font lacks it
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		var pen vg.Point
		for _, segment := range segments {
			var p [3]vg.Point
			for k, arg := range segment.Args {
				p[k] = vg.Point{X: at.X + unit*vg.Length(arg.X), Y: at.Y - unit*vg.Length(arg.Y)}
			}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
			case sfnt.SegmentOpQuadTo: // PDF has only cubics
				path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
			}
			pen = path[len(path)-1].Pos
		}
		at.X += face.Width(string(r))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
