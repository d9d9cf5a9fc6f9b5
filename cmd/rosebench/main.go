// Rosebench measures the methods' errors on the paper's roses.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/rosebench"
)

var tool = cli.Tool{
	Name: "rosebench",
	Args: "[MODEL]",
	Summary: `Measure errors in hκ, and times, on the paper's steep roses. A model may come as an argument,
from --model or through a pipe; without one, the embedded models are judged.`,
	Example: `rosebench --eta 7 --steps 10,20 --format text`,
	Setup:   rosebench.RoseBench,
}

func main() { cli.Main(tool) }
