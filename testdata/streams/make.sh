#!/usr/bin/env bash
# Writes a small stream of each kind into a folder, with the tools in bin/. When
# the format's version rises, run it for a new folder and keep the older ones.
set -euo pipefail
PATH=$(cd "$(dirname "$0")/../../bin" && pwd):$PATH
mkdir -p "${1:?name the folder, such as v2}"
cd "$1"
rm -f checkpoint.arrows

gencircle --eta 7 --min-hk 0.2 --circles-per-h 1 --samples-per-h2 2 |
	split --bins 1 | fitpca --components 3 -o samples-paper.arrows
trainmlp samples-paper.arrows --width 3 --layers 1 --epochs 2 --checkpoint checkpoint.arrows -o model-paper.arrows

genrandom --fields 5 | split --bins 1 | fitpca --components 2 -o samples-auto.arrows
trainmlp samples-auto.arrows --width 3 --layers 1 --epochs 2 --schedule fast -o model-auto.arrows

genshape circle --eta 4 --band 5 | reinit --compress zstd -o field.arrows
curvature field.arrows --method fit -o curvature.arrows
rosebench model-paper.arrows -o table.arrows
