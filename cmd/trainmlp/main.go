// Trainmlp trains an error-correcting network.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/trainmlp"
)

var tool = cli.Tool{
	Name: "trainmlp",
	Args: "[FILE...]",
	Summary: `Train a network to correct hk_numeric, on samples that have been through split and fitpca,
and write the model from the epoch with the lowest validation error.`,
	Example: `hksplit samples.arrows | fitpca | trainmlp --schedule fast -o model.arrows`,
	Setup:   trainmlp.TrainMLP,
}

func main() { cli.Main(tool) }
