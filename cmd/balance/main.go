// Balance thins the overpopulated bins of a histogram of samples.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/prepare"
)

var tool = cli.Tool{
	Name: "balance",
	Args: "[FILE...]",
	Summary: `Thin samples at random until no bin of their histogram holds more than --cap times the
median of the bins that have rows. Rows keep their order and all their columns.`,
	Example: `gensine --eta 7 | balance -o sine.arrows`,
	Setup:   prepare.Balance,
}

func main() { cli.Main(tool) }
