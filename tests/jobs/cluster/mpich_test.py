"""The program built against MPICH, and each library's program under the other's launcher."""

import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from builds import LAUNCH_ENVIRONMENT, PATIENCE, RESUMABLE, BuildTest, HeldBuild, messages, random_queries
from program import BYWAY, skip_outside_ci

MPICH_BYWAY = Path(BYWAY).parent / "tests" / "byway-mpich"
HYDRA = ["mpirun.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
EARLIER_OUTPUT = "the labels of an earlier build"

# Debian's MPICH talks through UCX, which needs no network for ranks on one machine.
LAUNCH_ENVIRONMENT["UCX_TLS"] = "self,sm"


class MpichTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.generate("road", 3000)
        self.whole = self.build(output="whole.h5")

    def start(self, *words, status=0):
        result = subprocess.run(list(map(str, words)), cwd=self.folder, env=LAUNCH_ENVIRONMENT,
                                stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(result.returncode, status, result.stderr + result.stdout)
        return result

    def on_mpich(self, ranks, *arguments, status=0):
        return self.start(*HYDRA, "-np", ranks, MPICH_BYWAY, *arguments, status=status)

    def assert_built(self, ranks, output="out.h5"):
        report = self.take_report()
        self.assertEqual((report["digest"], len(report["ranks"])), (self.whole["digest"], ranks))
        self.byway("verify", output, "--graph", "road.gr")
        self.assertFalse((self.folder / f"{output}.checkpoint").exists())
        return report

    def test_each_program_has_only_its_own_library(self):
        for program, own, other in [(MPICH_BYWAY, "libmpich", "libmpi.so|openmpi"), (BYWAY, "libmpi.so", "mpich")]:
            libraries = self.start("ldd", program).stdout
            self.assertIn(own, libraries)
            self.assertNotRegex(libraries, other)

    def test_the_digest_is_the_same(self):
        for ranks, options in [(1, []), (2, ["-pmi-port"]), (3, [])]:
            self.start(*HYDRA, *options, "-np", ranks, MPICH_BYWAY, "build", "road.gr", "-o", "out.h5",
                       "--report", "report.json")
            self.assert_built(ranks)

    def test_a_colon_in_the_path_is_not_taken_for_a_kind_of_file_system(self):
        self.on_mpich(2, "build", "road.gr", "-o", "at-10:30.h5", "--report", "report.json")
        self.assert_built(2, "at-10:30.h5")

    def test_the_answers_are_the_same(self):
        self.write("queries.txt", random_queries(3000, 500))
        self.assertEqual(self.on_mpich(2, "query", "whole.h5", "queries.txt").stdout,
                         self.byway("query", "whole.h5", "queries.txt").stdout)

    def test_one_library_resumes_what_the_other_began(self):
        build = HeldBuild(self, ["road.gr", "-o", "out.h5", "--threads", 1], 2, self.whole["units_computed"] // 2,
                          launcher=[*HYDRA, "-np", 2], program=MPICH_BYWAY)
        build.signal(signal.SIGUSR1)
        self.assert_one_message(build.finish(RESUMABLE), "stopped by a signal")
        saved = self.saved_units()
        self.byway("build", "road.gr", "-o", "out.h5", "--resume", "--report", "report.json", ranks=3)
        self.assertEqual(self.assert_built(3)["units_reused"], saved)

    def test_a_failure_is_named_once(self):
        self.assert_one_message(self.on_mpich(3, "build", "none.gr", "-o", "out.h5", status=1).stderr, "none.gr")
        self.assert_one_message(self.on_mpich(3, "build", "road.gr", "--fast", status=2).stderr, "--fast")

    def test_the_launcher_of_the_other_library_is_refused(self):
        self.output.write_text(EARLIER_OUTPUT)
        self.write("queries.txt", "1 2\n")
        for launcher, program, pattern in [(HYDRA, BYWAY, "PMI_SIZE=2.*rank 0 of 1.*Open MPI"),
                                           (["mpirun"], MPICH_BYWAY, "OMPI_COMM_WORLD_SIZE=2.*rank 0 of 1.*MPICH")]:
            for arguments in [["build", "road.gr", "-o", "out.h5"], ["query", "whole.h5", "queries.txt"]]:
                with self.subTest(launcher=launcher[0], command=arguments[0]):
                    refusal = self.start(*launcher, "-np", 2, program, *arguments, status=2)
                    self.assertRegex(messages(refusal.stderr)[0], pattern)
                    self.assertNotIn("1\t2", refusal.stdout)
                    self.assertEqual(self.output.read_text(), EARLIER_OUTPUT)


if __name__ == "__main__":
    skip_outside_ci(None if MPICH_BYWAY.exists() and shutil.which(HYDRA[0]) else "MPICH or its HDF5 is not installed")
    unittest.main()
