// Genshape writes the level-set field of a test shape.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
	"hkappa/internal/tool/generate"
)

var tool = cli.Tool{
	Name: "genshape",
	Args: "rose|circle|ellipse|sine",
	Summary: `Write a shape's level-set field, negative inside, on a grid with a node at the origin. The rose
and the circle have the paper's formulas, which are not distances.`,
	Example: `genshape rose --eta 7 | reinit | curvature -o rose.csv`,
	Formats: fieldio.Formats,
	Setup:   generate.Shape,
}

func main() { cli.Main(tool) }
