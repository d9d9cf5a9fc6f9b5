// Arrowcat merges, converts and summarises streams.
package main

import (
	"hkappa/internal/tool/arrowcat"
	"hkappa/internal/tool/cli"
)

var tool = cli.Tool{
	Name: "arrowcat",
	Args: "[FILE...]",
	Summary: `Merge Arrow streams or files of one kind into one stream, convert them to CSV, or summarise
them. Every checksum is verified on the way.`,
	Example: `arrowcat shard-*.arrows -o samples.arrows
arrowcat samples.arrows --format csv | head
arrowcat --info samples.arrows`,
	Setup: arrowcat.Cat,
}

func main() { cli.Main(tool) }
