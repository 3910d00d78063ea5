#!/usr/bin/env python3
"""Times `byway query` on workload files, and checks the answers against NAME.expected where there is one."""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labels", type=Path)
    parser.add_argument("workloads", type=Path, nargs="+", help="NAME.queries files")
    parser.add_argument("--byway", default=Path(__file__).resolve().parents[1] / "build" / "byway")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=5, help="fresh processes for each workload")
    parser.add_argument("--unit", help="a shell command that prints a unit of time in microseconds; run in each round")
    parser.add_argument("--baseline", help="another byway program, timed in turn with the first")
    parser.add_argument("--baseline-labels", type=Path, help="its labels, if they are not the same")
    return parser.parse_args()


def keeps_guarantee(answer: str, truth: str, epsilon: float) -> bool:
    if answer == "connected":
        return truth != "unreachable"
    if epsilon == 0 or answer in ("unreachable", "error") or truth == "unreachable":
        return answer == truth
    return float(truth) <= float(answer) <= (1 + epsilon) * float(truth)


def microseconds_per_query(program: list[str], workload: Path, threads: int, epsilon: float) -> float:
    command = [*program, str(workload), "--preload", "--stats", f"--threads={threads}"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    expected = workload.with_suffix(".expected")
    if expected.exists():
        for answer, truth in zip(result.stdout.splitlines(), expected.read_text().splitlines(), strict=True):
            if not keeps_guarantee(answer.split("\t")[2], truth.split("\t")[2], epsilon):
                sys.exit(f"{workload}: wrong answer {answer!r}, expected {truth!r}")
    stats = json.loads(result.stderr.splitlines()[-1])
    return float(1e6 * stats["seconds"] / stats["queries"])


def main() -> None:
    options = parse_arguments()
    info = json.loads(subprocess.check_output([options.byway, "info", options.labels, "--json"]))
    units: list[float] = []
    times: dict[Path, list[float]] = {workload: [] for workload in options.workloads}
    baseline_times: dict[Path, list[float]] = {workload: [] for workload in options.workloads}
    programs = [([options.byway, "query", options.labels], times)]
    if options.baseline:
        programs.append(([options.baseline, "query", options.baseline_labels or options.labels], baseline_times))
    for _ in range(options.repeats):
        if options.unit:
            units.append(float(subprocess.check_output(options.unit, shell=True)))
        for workload in options.workloads:
            for program, its_times in programs:
                its_times[workload].append(
                    microseconds_per_query(program, workload, options.threads, info.get("epsilon", 0))
                )

    if units:
        print(f"unit: {statistics.median(units):,.0f} us")
    for workload, samples in times.items():
        line = f"{workload.stem:<24}{statistics.median(samples):12.3f} us"
        if units:
            line += f"{statistics.median(unit / time for unit, time in zip(units, samples)):14,.1f} per unit"
        if options.baseline:
            gain = statistics.median(before / now for before, now in zip(baseline_times[workload], samples))
            line += f"{gain:8.2f} times as fast as the baseline"
        print(line)


if __name__ == "__main__":
    main()
