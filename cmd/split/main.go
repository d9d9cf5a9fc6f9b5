// Split assigns samples to training, validation and testing.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/prepare"
)

var tool = cli.Tool{
	Name: "split",
	Args: "[FILE...]",
	Summary: `Add a split column that puts 70% of each bin's rows in train, 10% in validation and 10% in
test. As in the paper, the last 10% are dropped. This tool is installed as hksplit.`,
	Example: `hksplit circle.arrows sine.arrows | fitpca | trainmlp -o model.arrows`,
	Setup:   prepare.Split,
}

func main() { cli.Main(tool) }
