#!/usr/bin/env bash
# Builds labels of generated graphs and of those named, folded and not, and checks 10^7 answers or ANSWERS in all.
#   bench/soak.sh BUILD_FOLDER [GRAPH...]
set -euo pipefail
build=$1
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$build/byway" generate road --vertices 50000 --seed 1 -o "$scratch/generated.gr" 2>/dev/null
graphs=("$scratch/generated.gr" "$@")
for graph in "${graphs[@]}"; do
  for version in 1 2; do
    labels=$scratch/$(basename "$graph")-format-$version.h5
    "$build/byway" build "$graph" --format-version "$version" -o "$labels" 2>"$scratch/log" || { cat "$scratch/log"; exit 1; }
    "$build/bench/soak" $((${ANSWERS:-10000000} / (2 * ${#graphs[@]}) + 1)) "$labels"
    rm "$labels"
  done
done
