"""What a strong-scaling sweep found, from the reports of `byway build --report`."""

from dataclasses import dataclass
from typing import Any

TOP_CUTS = "top cuts"


@dataclass(frozen=True, order=True)
class Layout:
    ranks: int
    threads: int
    is_timed: bool

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    @property
    def is_modelled(self) -> bool:
        """The model adds up a rank's CPU time, so it holds only for one thread."""
        return self.threads == 1

    def __str__(self) -> str:
        return f"{self.ranks} x {self.threads}"


@dataclass(frozen=True)
class Run:
    layout: Layout
    wall_seconds: float
    report: dict[str, Any]

    def most(self, field: str) -> Any:
        return max(rank[field] for rank in self.report["ranks"])

    def least(self, field: str) -> Any:
        return min(rank[field] for rank in self.report["ranks"])

    def total(self, field: str) -> Any:
        return sum(rank[field] for rank in self.report["ranks"])

    @property
    def model_seconds(self) -> float:
        return float(self.most("model_seconds"))

    def wall_phases(self) -> dict[str, float]:
        """As rank 0 saw them; `launch` is the rest of the process's time."""
        phases = {phase["name"]: phase["seconds"] for phase in self.report["ranks"][0]["phases"]}
        return {"launch": max(self.wall_seconds - sum(phases.values()), 0.0), **phases}

    def model_phases(self) -> dict[str, float]:
        """Those of the rank that ends last, so they add up to the critical path."""
        last = max(self.report["ranks"], key=lambda rank: float(rank["model_seconds"]))
        return {phase["name"]: phase["model_seconds"] for phase in last["phases"]}

    def bytes_after_top_cuts(self) -> int | None:
        found = [bytes_after_top_cuts(rank) for rank in self.report["ranks"]]
        return max((size for size in found if size is not None), default=None)


def bytes_after_top_cuts(rank: dict[str, Any]) -> int | None:
    names = [phase["name"] for phase in rank["phases"]]
    if TOP_CUTS not in names:
        return None
    later = rank["phases"][names.index(TOP_CUTS) + 1:]
    return int(max(phase["resident_bytes"] for phase in later))


def median_by_wall(runs: list[Run]) -> Run:
    """Of an even number, the slower of the middle two."""
    return sorted(runs, key=lambda run: run.wall_seconds)[len(runs) // 2]


def median_by_model(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.model_seconds)[len(runs) // 2]


def typical(runs: list[Run]) -> Run:
    return median_by_wall(runs) if runs[0].layout.is_timed else median_by_model(runs)


def speedup(runs: list[Run], baseline: list[Run]) -> float:
    return median_by_wall(baseline).wall_seconds / median_by_wall(runs).wall_seconds


def model_speedup(runs: list[Run], baseline: list[Run]) -> float:
    return median_by_model(baseline).model_seconds / median_by_model(runs).model_seconds


def _phase_columns(prefix: str, phases: dict[str, float]) -> dict[str, float]:
    return {f"{prefix}_{name.replace(' ', '_')}": seconds for name, seconds in phases.items()}


def layout_rows(repeats: list[list[Run]]) -> list[dict[str, object]]:
    """The first layout is the baseline. Columns that a layout cannot fill are left out."""
    rows = []
    for runs in repeats:
        run = typical(runs)
        layout = run.layout
        row: dict[str, object] = {
            "ranks": layout.ranks, "threads": layout.threads, "basis": "measured" if layout.is_timed else "model",
        }
        phases: dict[str, float] = {}
        if layout.is_timed:
            gain = speedup(runs, repeats[0])
            times = [each.wall_seconds for each in runs]
            row |= {"seconds": run.wall_seconds, "fastest_seconds": min(times), "slowest_seconds": max(times),
                    "speedup": gain, "efficiency": gain / layout.cores}
            phases |= _phase_columns("seconds", run.wall_phases())
        if layout.is_modelled:
            gain = model_speedup(runs, repeats[0])
            row |= {"model_seconds": median_by_model(runs).model_seconds, "model_speedup": gain,
                    "model_efficiency": gain / layout.cores}
            phases |= _phase_columns("model_seconds", median_by_model(runs).model_phases())
        rows.append({
            **row, "total_cpu_seconds": run.total("cpu_seconds"), "total_bytes_sent": run.total("bytes_sent"),
            "peak_bytes": run.most("peak_bytes"), "bytes_after_top_cuts": run.bytes_after_top_cuts(),
            "file_bytes": run.report["bytes"], "digest": run.report["digest"], **phases,
            "least_cpu_seconds": run.least("cpu_seconds"), "most_cpu_seconds": run.most("cpu_seconds"),
        })
    return rows


def rank_rows(repeats: list[list[Run]]) -> list[dict[str, object]]:
    fields = ["rank", "cpu_seconds", "bytes_sent", "units_computed", "peak_bytes"]
    return [
        {"ranks": run.layout.ranks, "threads": run.layout.threads, **{field: rank[field] for field in fields},
         "bytes_after_top_cuts": bytes_after_top_cuts(rank)}
        for run in map(typical, repeats) for rank in run.report["ranks"]
    ]
