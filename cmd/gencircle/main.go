// Gencircle generates the paper's samples from circles.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/generate"
)

var tool = cli.Tool{
	Name: "gencircle",
	Summary: `Generate training samples from redistanced circles: the paper's Algorithm 2, with its
constants as defaults. Each row is in standard form, and is followed by its reflection.`,
	Example: `gencircle --eta 7 -o circles.arrows`,
	Setup:   generate.Circles,
}

func main() { cli.Main(tool) }
