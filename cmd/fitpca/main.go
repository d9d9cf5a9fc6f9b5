// Fitpca fits the network's preprocessing on the training samples.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/prepare"
)

var tool = cli.Tool{
	Name: "fitpca",
	Args: "[FILE...]",
	Summary: `Fit z-scores, a PCA and whitening on the train rows of split samples, and store them in the
stream's metadata for trainmlp. The rows pass through unchanged.`,
	Example: `hksplit samples.arrows | fitpca | trainmlp -o model.arrows`,
	Setup:   prepare.FitPCA,
}

func main() { cli.Main(tool) }
