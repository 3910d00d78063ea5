#!/usr/bin/env python3
"""What Python adds: a million pairs as arrays against the bare decoder, and single calls against the C++ library's.

All on one thread, in CPU time, as medians of interleaved rounds. The ids must be integers. Exits with 1 on a miss.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import byway
import numpy as np

PAIRS = 1_000_000
SINGLES = 20_000


def seconds(work: Callable[[], object]) -> float:
    """Of the second run, as in library_bench."""
    work()
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labels")
    parser.add_argument("--library-bench", default="build/bench/library_bench")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()

    labels = byway.open(arguments.labels, preload=True)
    pairs = np.random.default_rng(1).choice(labels.vertices, (PAIRS, 2))
    sources, targets = pairs.T.copy()
    few = pairs[:SINGLES + 1].tolist()
    plain = [(s, t, None) for s, t in few[:-1]]
    closing = [(s, t, [u, f"node:{v}"]) for (s, t), (u, v) in zip(few, few[1:])]
    rounds = []
    with tempfile.NamedTemporaryFile() as file:
        pairs.tofile(file.name)
        for _ in range(arguments.rounds):
            native = subprocess.check_output([arguments.library_bench, arguments.labels, file.name, str(SINGLES)])
            rounds.append([list(map(float, native.split())),
                           [seconds(lambda: labels.distances(sources, targets, threads=1)),
                            seconds(lambda: [labels.distance(s, t, closed=closed) for s, t, closed in plain]),
                            seconds(lambda: [labels.distance(s, t, closed=closed) for s, t, closed in closing])]])

    cpp, python = np.median(rounds, axis=0) * 1e6 / [PAIRS, SINGLES, SINGLES]
    ratio, extra = python[0] / cpp[0], python[1:] - cpp[1:]
    print(f"{'µs a pair':32}{'C++':>8}{'Python':>8}")
    for row, (work, verdict) in enumerate([("a million pairs as arrays", f"{ratio:.2f} times; the target is 1.5"),
                                           ("single calls", f"{extra[0]:+.2f}; the target is under 3"),
                                           ("single calls with two closures", f"{extra[1]:+.2f}")]):
        print(f"{work:32}{cpp[row]:8.3f}{python[row]:8.3f}  {verdict}")
    return int(ratio > 1.5 or extra.max() >= 3)


if __name__ == "__main__":
    sys.exit(main())
