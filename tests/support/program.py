"""Runs the built program for the tests of its commands."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BYWAY = os.environ.get("BYWAY", str(SOURCE / "build" / "byway"))
HAS_GIS_PLUGIN = Path(BYWAY).with_name("byway-gis.so").exists()
SKIPPED = 77

# Lets Open MPI run as root, with more ranks than cores, and keeps its traffic on this machine.
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


def command(*arguments, ranks=None):
    launcher = ["mpirun", "-np", str(ranks)] if ranks else []
    return [*launcher, BYWAY, *map(str, arguments)]


def shared_folder():
    """The real graphs and workloads. Without them, the process ends with CTest's code for "skipped"."""
    folder = Path(os.environ.get("BYWAY_SHARED", SOURCE.parent / "shared"))
    if not (folder / "data").is_dir():
        print(f"skipped: {folder} has no real graphs")
        sys.exit(SKIPPED)
    return folder


def skip_outside_ci(obstacle):
    """Given a reason, ends the process as "skipped". CI has all that the tests need, so there it fails."""
    if obstacle:
        in_ci = os.environ.get("CI") == "true"
        print(f"{'CI must run this test' if in_ci else 'skipped'}: {obstacle}")
        sys.exit(1 if in_ci else SKIPPED)


class ProgramTest(unittest.TestCase):
    """Each test has a scratch folder of its own, in which the program runs."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="byway-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def byway(self, *arguments, ranks=None, stdin="", status=0, **options):
        options = {"cwd": self.folder, "env": ENVIRONMENT, "timeout": 300, **options}
        result = subprocess.run(
            command(*arguments, ranks=ranks), input=stdin, capture_output=True, text=True, **options
        )
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def write(self, name, text):
        path = self.folder / name
        path.write_text(text)
        return path

    def info(self, labels):
        return json.loads(self.byway("info", labels, "--json").stdout)
