// Genrandom generates the auto method's samples.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/generate"
)

var tool = cli.Tool{
	Name: "genrandom",
	Summary: `Generate training samples for the auto method. Interfaces are contours of random sums of plane
waves. Their fields are sampled, exact distances, redistanced, fast-marched, phase-field
profiles, rounded or noisy; the state column says which.`,
	Example: `genrandom | balance | hksplit | fitpca | trainmlp --schedule fast -o auto.arrows`,
	Setup:   generate.Random,
}

func main() { cli.Main(tool) }
