#!/usr/bin/env python3
"""Times `byway study` on many floods and `byway access` on every vertex, for a DIMACS graph and its labels.

A flood closes the vertices that a breadth-first search from a random vertex meets first.
"""

import argparse
import gzip
import json
import random
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

Neighbours = dict[str, list[str]]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a .gr or .gr.gz file")
    parser.add_argument("labels", type=Path)
    parser.add_argument("--byway", default=Path(__file__).resolve().parents[1] / "build" / "byway")
    parser.add_argument("--floods", type=int, default=10_000, help="in the large job")
    parser.add_argument("--flood-size", type=int, default=2000)
    parser.add_argument("--places", type=int, default=200, help="sources, and as many targets")
    parser.add_argument("--threads", type=int, default=2, help="for the large job; all else runs on one")
    parser.add_argument("--repeats", type=int, default=5, help="fresh processes for each small job")
    parser.add_argument("--unit", help="a shell command that prints a unit of time in microseconds; run in each round")
    parser.add_argument("--folder", type=Path, help="keep the inputs and outputs here")
    return parser.parse_args()


def read_neighbours(graph: Path) -> Neighbours:
    neighbours: Neighbours = defaultdict(list)
    with gzip.open(graph, "rt") if graph.suffix == ".gz" else graph.open() as lines:
        for line in lines:
            if line.startswith("a "):
                _, tail, head, _ = line.split()
                neighbours[tail].append(head)
    return neighbours


def flood(neighbours: Neighbours, centre: str, size: int) -> str:
    order, seen = [centre], {centre}
    for vertex in order:
        for neighbour in neighbours[vertex]:
            if neighbour not in seen:
                seen.add(neighbour)
                order.append(neighbour)
        if len(order) >= size:
            break
    return " ".join(order[:size])


def write_inputs(options: argparse.Namespace, folder: Path) -> None:
    neighbours = read_neighbours(options.graph)
    vertices = list(neighbours)
    draw = random.Random(1)
    for name in "sources", "targets":
        (folder / f"{name}.txt").write_text("\n".join(draw.sample(vertices, options.places)) + "\n")
    for number in range(options.repeats):
        (folder / f"facility-{number}.txt").write_text(draw.choice(vertices) + "\n")
        (folder / f"flood-{number}.txt").write_text(flood(neighbours, draw.choice(vertices), options.flood_size) + "\n")
    for name, count in ("few", min(100, options.floods)), ("many", options.floods):
        with (folder / f"{name}.csv").open("w") as file:
            file.write("scenario,closure\n")
            for number in range(count):
                file.write(f"flood-{number},{flood(neighbours, draw.choice(vertices), options.flood_size)}\n")


def measure(options: argparse.Namespace, folder: Path) -> None:
    def seconds(command: str, threads: int, *arguments: str) -> float:
        line = [Path(options.byway).resolve(), command, options.labels.resolve(), *arguments, "--stats", "--threads",
                str(threads), "-o", f"{command}.csv"]
        result = subprocess.run(line, cwd=folder, stderr=subprocess.PIPE, text=True, check=True)
        stats = json.loads(result.stderr.splitlines()[-1])
        return float(stats["seconds"] / stats.get("scenarios", 1))

    table = ["--sources", "sources.txt", "--targets", "targets.txt"]
    units: list[float] = []
    times: dict[str, list[float]] = defaultdict(list)
    for number in range(options.repeats):
        if options.unit:
            units.append(float(subprocess.check_output(options.unit, shell=True)) / 1e6)
        facility = ["--facilities", f"facility-{number}.txt"]
        times["study, each flood"].append(seconds("study", 1, "--scenarios", "few.csv", *table))
        times["access"].append(seconds("access", 1, *facility))
        times["access round a flood"].append(seconds("access", 1, *facility, "--closed", f"flood-{number}.txt"))
    if units:
        print(f"unit: {1e3 * statistics.median(units):.1f} ms")
    for name, samples in times.items():
        line = f"{name:<24}{1e3 * statistics.median(samples):10.2f} ms"
        if units:
            line += f"{statistics.median(unit / sample for unit, sample in zip(units, samples)):10.1f} per unit"
        print(line, flush=True)

    start = time.monotonic()
    computing = options.floods * seconds("study", options.threads, "--scenarios", "many.csv", *table)
    print(f"{options.floods:,} floods on {options.threads} threads: {time.monotonic() - start:.1f} s in all, "
          f"of which {computing:.1f} s are computing")


def main() -> None:
    options = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="byway-studies-") as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        write_inputs(options, folder)
        measure(options, folder)


if __name__ == "__main__":
    main()
