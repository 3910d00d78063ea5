"""Builds that a test can hold at any step, signal and inspect."""

import json
import os
import random
import signal
import struct
import subprocess
import tempfile
import time
from pathlib import Path

from program import BYWAY, ENVIRONMENT, ProgramTest

GATE_LIBRARY = Path(BYWAY).parent / "tests" / "libbyway_gate.so"
FAULTS_LIBRARY = GATE_LIBRARY.with_name("libbyway_faults.so")
RESUMABLE = 75

# Only a hang takes this long.
PATIENCE = 120

# After a rank fails, mpirun would otherwise sleep between its signals to ranks that are gone.
LAUNCH_ENVIRONMENT = {**ENVIRONMENT, "OMPI_MCA_odls_base_sigkill_timeout": "0", "OMPI_MCA_mpi_yield_when_idle": "1"}


def with_faults(**variables):
    """An environment outside any SLURM job, in which faults.cpp is preloaded."""
    return {**{name: value for name, value in LAUNCH_ENVIRONMENT.items() if not name.startswith("SLURM_")},
            "LD_PRELOAD": str(FAULTS_LIBRARY), "ASAN_OPTIONS": "verify_asan_link_order=0",
            **{name: str(value) for name, value in variables.items()}}


def read_trace(path):
    """What faults.cpp noted, as (process id, event, path)."""
    return [tuple(line.split(" ", 2)) for line in path.read_text().splitlines()]


def wait_until(condition, what, pause=0.02):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(pause)
    return result


def messages(stderr):
    """What the program said, apart from its progress."""
    said = [line.removeprefix("byway: ") for line in stderr.splitlines() if line.startswith("byway: ")]
    return [line for line in said if not line.startswith(("read ", "resuming ", " ")) and "% after " not in line]


def log_records(log):
    """The whole records of a checkpoint log, as (key, start, start of the content, end)."""
    content = log.read_bytes()
    start = 0
    while start + 32 <= len(content):
        key_bytes, parcel_bytes = struct.unpack_from("<QQ", content, start)
        parcel = start + 32 + (key_bytes + 7) // 8 * 8
        if parcel + parcel_bytes > len(content):
            return
        yield content[start + 32:start + 32 + key_bytes], start, parcel, parcel + parcel_bytes
        start = parcel + parcel_bytes


def read_arcs(graph):
    return [tuple(map(int, line.split()[1:])) for line in graph.read_text().splitlines() if line.startswith("a ")]


def dimacs(vertices, arcs):
    return f"p sp {vertices} {len(arcs)}\n" + "".join(f"a {tail} {head} {weight}\n" for tail, head, weight in arcs)


def random_queries(vertices, count, source=None, closures=2):
    pick = random.Random(count).randint
    lines = ([source or pick(1, vertices)] + [pick(1, vertices) for _ in range(1 + closures)] for _ in range(count))
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


class Gate:
    """Drives gate.cpp. `program` stands in for byway, and notes each rank's process id."""

    def __init__(self, parent, step, program=BYWAY):
        self.folder = Path(tempfile.mkdtemp(prefix="gate-", dir=parent))
        self.step = step
        for name in ["steps", "signals", "closed"]:
            (self.folder / name).touch()
        self.program = self.folder / "byway"
        self.program.write_text(
            "#!/bin/sh\n"
            f"echo $$ > '{self.folder}'/rank-\"${{PMIX_RANK:-${{PMI_RANK:-0}}}}\"\n"
            f"export GATE_FOLDER='{self.folder}' GATE_STEP={step} LD_PRELOAD='{GATE_LIBRARY}'\n"
            'export ASAN_OPTIONS="$ASAN_OPTIONS:verify_asan_link_order=0"\n'
            f"exec '{program}' \"$@\"\n"
        )
        self.program.chmod(0o755)

    def count(self, name):
        return (self.folder / name).stat().st_size

    def is_reached(self):
        return self.count("steps") >= self.step

    def pid(self, rank):
        return int((self.folder / f"rank-{rank}").read_text())

    def wait_for_signals(self, count):
        wait_until(lambda: self.count("signals") >= count, f"{count} signals are handled")

    def open(self):
        (self.folder / "closed").unlink(missing_ok=True)


class HeldBuild:
    """A build or a study that stands still at one of its steps until `finish`."""

    def __init__(self, test, arguments, ranks, step, launcher=None, program=BYWAY, command="build"):
        self.test = test
        self.ranks = ranks
        self.gate = Gate(test.folder, step, program)
        self.stderr = self.gate.folder / "stderr"
        launcher = launcher or (["mpirun", "-np", ranks] if ranks > 1 else [])
        with self.stderr.open("w") as stderr:
            self.process = subprocess.Popen(
                list(map(str, [*launcher, self.gate.program, command, *arguments])),
                cwd=test.folder, env=LAUNCH_ENVIRONMENT, stdin=subprocess.DEVNULL, stderr=stderr,
            )
        test.addCleanup(self._end)
        wait_until(lambda: self.gate.is_reached() or self.process.poll() is not None, f"step {step} comes")
        test.assertIsNone(self.process.poll(), self.stderr.read_text())

    def signal(self, number, ranks=None):
        ranks = ranks or range(self.ranks)
        for rank in ranks:
            os.kill(self.gate.pid(rank), number)
        self.gate.wait_for_signals(len(ranks))

    def kill(self, rank=0):
        """mpirun then kills the other ranks."""
        os.kill(self.gate.pid(rank), signal.SIGKILL)
        self.wait_for_kill()

    def wait_for_kill(self):
        self.test.assertIn(self.process.wait(PATIENCE), [-signal.SIGKILL, 128 + signal.SIGKILL])
        for other in range(self.ranks):
            wait_until(lambda: not _is_running(self.gate.pid(other)), f"rank {other} has ended")

    def finish(self, status):
        self.gate.open()
        self.test.assertEqual(self.process.wait(PATIENCE), status, self.stderr.read_text())
        return self.stderr.read_text()

    def _end(self):
        self.gate.open()
        self.process.terminate()
        self.process.wait(PATIENCE)


def _is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    except (FileNotFoundError, ProcessLookupError):
        return False


class BuildTest(ProgramTest):
    """By default, builds turn road.gr into out.h5."""

    def setUp(self):
        super().setUp()
        self.output = self.folder / "out.h5"
        self.checkpoint = self.folder / "out.h5.checkpoint"

    def byway(self, *arguments, ranks=None, **options):
        return super().byway(*arguments, ranks=None if ranks == 1 else ranks, **{"env": LAUNCH_ENVIRONMENT, **options})

    def generate(self, kind, vertices, seed=1):
        self.byway("generate", kind, "--vertices", vertices, "--seed", seed, "-o", f"{kind}.gr")
        return self.folder / f"{kind}.gr"

    def build(self, *options, graph="road.gr", output="out.h5", **launch):
        result = self.byway("build", graph, "-o", output, "--report", "report.json", *options, **launch)
        return {**self.take_report(), "stderr": result.stderr}

    def take_report(self):
        """Returns the build's report, with the ranks' units of work added up."""
        report = json.loads((self.folder / "report.json").read_text())
        (self.folder / "report.json").unlink()
        units = {key: sum(rank[key] for rank in report["ranks"]) for key in ["units_computed", "units_reused"]}
        return {**report, **units}

    def hold(self, step, *options, ranks=1, graph="road.gr", output="out.h5"):
        return HeldBuild(self, [graph, "-o", output, *options], ranks, step)

    def count_steps(self, *options, ranks=1, graph="road.gr"):
        build = self.hold(1, *options, ranks=ranks, graph=graph, output="counted.h5")
        build.finish(0)
        return build.gate.count("steps")

    def logs(self):
        return sorted(self.checkpoint.glob("*.log"))

    def saved_units(self):
        return len({key for log in self.logs() for key, *_ in log_records(log)})

    def assert_one_message(self, stderr, pattern):
        said = [line for line in messages(stderr) if "threads must share" not in line]  # On a machine with one core.
        self.assertEqual(len(said), 1, stderr)
        self.assertRegex(said[0], pattern)
