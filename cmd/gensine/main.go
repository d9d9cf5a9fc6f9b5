// Gensine generates the paper's samples from sine waves.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/generate"
)

var tool = cli.Tool{
	Name: "gensine",
	Summary: `Generate training samples from redistanced sine waves: the paper's Algorithm 3, with its
constants as defaults. Each row is in standard form, and is followed by its reflection.`,
	Example: `gensine --eta 7 | balance -o sines.arrows`,
	Setup:   generate.Sines,
}

func main() { cli.Main(tool) }
