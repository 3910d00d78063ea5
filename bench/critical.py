#!/usr/bin/env python3
"""Times `byway critical` on square trip tables, on one thread, and compares it with another version of the program.

The other version takes a query for each road of each pair, so its time is that of a sample, scaled to the table. Both
must give the same ranking for a corner of the table.
"""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

CORNER = 20
TARGETS_IN_SAMPLE = 5


def processor_seconds(program: str, labels: str, pairs: list[tuple[int, int]], output: Path) -> float:
    text = "".join(f"{origin} {destination}\n" for origin, destination in pairs)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run([program, "critical", labels, "--pairs", "-", "--threads", "1", "-o", str(output)],
                            input=text, text=True, capture_output=True)
    if result.returncode != 0:
        sys.exit(result.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labels", help="a label file whose ids count from 1")
    parser.add_argument("--vertices", type=int, required=True)
    parser.add_argument("--sides", type=int, nargs="+", default=[75, 150, 300])
    parser.add_argument("--byway", default="build/byway")
    parser.add_argument("--against", help="the other version")
    options = parser.parse_args()
    draw = random.Random(1)
    sources, targets = (draw.sample(range(1, options.vertices + 1), max(options.sides)) for _ in range(2))

    def table(side: int) -> list[tuple[int, int]]:
        return [(source, target) for source in sources[:side] for target in targets[:side]]

    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.csv"), Path(folder, "theirs.csv")
        for side in sorted(options.sides):
            seconds = processor_seconds(options.byway, options.labels, table(side), ours)
            print(f"{side} x {side}: {seconds:.1f} s, {1e6 * seconds / side ** 2:.0f} µs a pair", flush=True)
        if not options.against:
            return
        sample = [(source, target) for source in sources for target in draw.choices(targets, k=TARGETS_IN_SAMPLE)]
        start = processor_seconds(options.against, options.labels, sample[:1], theirs)
        whole = processor_seconds(options.against, options.labels, sample, theirs)
        scaled = start + (whole - start) * len(targets) / TARGETS_IN_SAMPLE
        print(f"the other: {scaled:.0f} s, scaled from {len(sample)} pairs; {scaled / seconds:.1f} times as long")
        processor_seconds(options.byway, options.labels, table(CORNER), ours)
        processor_seconds(options.against, options.labels, table(CORNER), theirs)
        if ours.read_bytes() != theirs.read_bytes():
            sys.exit("the two rankings differ")


if __name__ == "__main__":
    main()
