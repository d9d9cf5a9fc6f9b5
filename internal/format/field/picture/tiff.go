package picture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"hkappa/internal/format/field/stored"
)

// IsTIFF reports whether a file starts as a TIFF or BigTIFF does.
func IsTIFF(file []byte) bool {
	return slices.ContainsFunc([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, func(magic string) bool { return bytes.HasPrefix(file, []byte(magic)) })
}

// ReadTIFF reads a picture, or many pages as a volume. ImageJ's description
// can make them time steps or channels instead, and gives the spacing.
func ReadTIFF(file stored.File) ([]*stored.Array, error) {
	pages, err := readPages(file.Data)
	if err != nil {
		return nil, err
	}
	first := pages[0]
	stack := describe(first, len(pages))
	if stack.frames*stack.slices*stack.channels != len(pages) {
		return nil, fmt.Errorf("ImageJ's description does not fit the TIFF's %d pages; copy it again, or if it is over 4 GB save it as BigTIFF", len(pages))
	}
	a := &stored.Array{Axes: stored.AxesOf(first.height, first.width), Type: first.t, Order: "yx", Settled: true, Spacing: stack.spacing}
	if first.bits == 1 {
		a.Declared = stored.Boolean
	}
	if stack.slices > 1 {
		a.Axes, a.Order, a.Settled = slices.Insert(a.Axes, 0, stored.Axis{N: stack.slices}), "zyx", stack.certain || stack.slices >= stored.FewestPlanes
		if !stack.certain && file.Series == "" && file.Axes == "" {
			a.Notef("the %d pages are read as the planes of a volume; `series=0` reads them as time steps", stack.slices)
		}
	}
	if stack.frames > 1 {
		a.Axes = slices.Insert(a.Axes, 0, stored.Axis{N: stack.frames, Name: stored.Time})
	}
	if first.get(tagPhotometric, 1) == palette {
		a.Notef(paletteNote)
	}
	count, err := stored.Count(a.Shape()...)
	if err != nil {
		return nil, err
	}
	// Group 4 codes a row of any width in one bit.
	if least := count / 8 / (32 * stored.BestRatio); least > len(file.Data) {
		return nil, stored.Short(least, len(file.Data), "bytes")
	}
	if stack.channels > 1 {
		if pages, err = channelPages(pages, stack.channels, file.Array); err != nil {
			return nil, err
		}
		file.Array = ""
	}
	channel, err := chooseSample(pages, file.Array)
	a.Fill = func(v stored.View) error { return readAll(pages, v, channel) }
	return stored.One(a, err)
}

func readPages(data []byte) (pages []*page, err error) {
	t := &tiff{data: data, order: binary.LittleEndian, word: 4}
	if data[0] == 'M' {
		t.order = binary.BigEndian
	}
	if data[2]|data[3] == '+' {
		t.word = 8
	}
	directories, err := t.directories()
	if err != nil {
		return nil, err
	}
	for k, d := range directories {
		if k > 0 && d.get(tagSubfile, 0)&(1|4) != 0 { // a thumbnail, or a mask of transparency
			continue
		}
		p, err := newPage(d)
		if err != nil {
			return nil, err
		}
		if pages = append(pages, p); p.layout != pages[0].layout {
			return nil, fmt.Errorf("page %d differs from the first in its size or type; save each in its own file", k+1)
		}
	}
	if pages == nil {
		return nil, errTIFF
	}
	return pages, nil
}

// readAll fills a view whose last two axes are a page's.
func readAll(pages []*page, v stored.View, channel int) error {
	if len(v.Shape) == 2 {
		return pages[0].read(v, channel)
	}
	for k := range v.Shape[0] {
		if err := readAll(pages[k*len(pages)/v.Shape[0]:][:len(pages)/v.Shape[0]], v.Slab(k), channel); err != nil {
			return err
		}
	}
	return nil
}

func chooseSample(pages []*page, want string) (int, error) {
	first := pages[0]
	channels, pixels := make([][]float64, first.samples), len(pages)*first.height*first.width
	if first.samples > 1 && want == "" {
		if err := stored.Afford(8 * first.samples * pixels); err != nil {
			return 0, err
		}
		for k := range channels {
			channels[k] = make([]float64, pixels)
			if err := readAll(pages, stored.ViewOf(channels[k], len(pages), first.height, first.width), k); err != nil {
				return 0, err
			}
		}
	}
	return chooseChannel(channelNames(first.samples), pixels, func(channel, pixel int) float64 { return channels[channel][pixel] }, want)
}

// channelPages keeps one of the channels that take turns among the pages.
func channelPages(pages []*page, channels int, want string) (kept []*page, err error) {
	names := make([]string, channels)
	for k := range names {
		names[k] = strconv.Itoa(k + 1)
	}
	k, err := stored.Choose(names, func(int) bool { return true }, want)
	for ; k < len(pages); k += channels {
		kept = append(kept, pages[k])
	}
	return kept, err
}

// stack says what the pages count.
type stack struct {
	frames, slices, channels int
	certain                  bool
	spacing                  []float64
}

var descriptionEntry = regexp.MustCompile(`(?m)^(\w+)=(.*)$`)

func describe(first *page, pages int) stack {
	entries := map[string]string{}
	for _, match := range descriptionEntry.FindAllStringSubmatch(first.text(tagDescription), -1) {
		entries[match[1]] = match[2]
	}
	if entries["ImageJ"] == "" {
		return stack{frames: 1, slices: pages, channels: 1}
	}
	count := func(key string) int {
		n, _ := strconv.Atoi(entries[key])
		return min(max(n, 1), stored.MaxSteps+1)
	}
	s := stack{frames: count("frames"), slices: count("slices"), channels: count("channels"), certain: entries["slices"] != ""}
	if s.frames*s.slices*s.channels == 1 {
		s.slices = max(pages, count("images"))
	}
	if x, y := first.pixelSize(tagResolutionX), first.pixelSize(tagResolutionY); entries["unit"] != "" && x > 0 && y > 0 {
		s.spacing = []float64{x, y, 1} // ImageJ leaves out a depth of 1
		if z, _ := strconv.ParseFloat(entries["spacing"], 64); z > 0 && z < 1e300 {
			s.spacing[2] = z
		}
	}
	return s
}
