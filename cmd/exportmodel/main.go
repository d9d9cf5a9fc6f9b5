// Exportmodel writes a model in the layout of the paper's authors.
package main

import (
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/exportmodel"
)

var tool = cli.Tool{
	Name: "exportmodel",
	Args: "[MODEL]",
	Summary: `Write a model of the paper's method as k_nnet.json, k_pca_scaler.json and k_std_scaler.json,
the files that the authors' C++ solver loads.`,
	Example: `exportmodel model.arrows -o models/7`,
	Folder:  true,
	Setup:   exportmodel.ExportModel,
}

func main() { cli.Main(tool) }
