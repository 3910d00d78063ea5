"""Jobs on three hosts that talk over TCP, each with its own cached view of the shared folder."""

import contextlib
import os
import signal
import subprocess
import unittest

from builds import LAUNCH_ENVIRONMENT, PATIENCE, BuildTest, HeldBuild, random_queries
from hosts import Hosts, obstacle
from program import BYWAY, skip_outside_ci

VERTICES = 12000


class HostsTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.shared = self.folder / "shared"
        self.shared.mkdir()
        self.output = self.shared / "out.h5"
        self.checkpoint = self.shared / "out.h5.checkpoint"
        self.graph = self.generate("road", VERTICES).rename(self.shared / "road.gr")
        self.whole = self.build(graph=self.graph, output="whole.h5")
        self.hosts = self.enterContext(Hosts(3, self.folder, self.shared))

    def on_hosts(self, *arguments, ranks_on_each=1, first=0, status=0):
        words = [*self.hosts.mpirun(ranks_on_each, first), BYWAY, *arguments, "--threads", 1]
        result = subprocess.run(list(map(str, words)), env=LAUNCH_ENVIRONMENT, stdin=subprocess.DEVNULL,
                                capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def assert_built(self):
        self.byway("verify", self.output, "--graph", self.graph)
        self.assertEqual(self.info(self.output)["digest"], self.whole["digest"])
        self.assertCountEqual(os.listdir(self.shared), ["road.gr", "out.h5"])

    def test_a_build_and_then_queries_and_a_matrix(self):
        self.on_hosts("build", self.graph, "-o", self.output, ranks_on_each=2)
        self.assert_built()

        queries = self.write("shared/queries.txt", random_queries(VERTICES, 3000))
        closed = self.write("shared/closed.txt", "17\n400\n")
        arguments = [queries, "--closed", closed]
        expected = self.byway("query", "whole.h5", *arguments).stdout
        self.assertEqual(expected.count("\n"), 3000)
        self.assertTrue(self.on_hosts("query", self.output, *arguments).stdout == expected, "the answers differ")

        places = self.write("shared/places.txt", "".join(f"{vertex}\n" for vertex in range(1, VERTICES, 97)))
        arguments = ["--sources", places, "--targets", places, "--closed", closed, "-o"]
        self.byway("matrix", "whole.h5", *arguments, "alone.h5")
        self.on_hosts("matrix", self.output, *arguments, self.shared / "matrix.h5", first=1)
        self.assertTrue((self.shared / "matrix.h5").read_bytes() == (self.folder / "alone.h5").read_bytes())

    def test_a_build_resumes_after_one_hosts_ranks_are_killed(self):
        build = HeldBuild(self, [self.graph, "-o", self.output, "--threads", 1], 6, self.whole["units_computed"] // 2,
                          launcher=self.hosts.mpirun(2))
        os.kill(build.gate.pid(2), signal.SIGKILL)
        with contextlib.suppress(ProcessLookupError):  # mpirun may be quicker.
            os.kill(build.gate.pid(3), signal.SIGKILL)
        build.wait_for_kill()
        self.assertFalse(self.output.exists())
        saved = self.saved_units()
        self.assertGreater(saved, 10)

        # Fewer ranks, led by another host, so that they read logs which their own hosts did not write.
        self.on_hosts("build", self.graph, "-o", self.output, "--resume", "--report", "report.json", first=2)
        self.assert_built()
        self.assertEqual(self.take_report()["units_reused"], saved)

    def test_a_folder_that_each_host_has_for_itself_is_refused(self):
        for name in self.hosts.names:
            self.hosts.run(name, "mkdir /dev/shm/out.h5.checkpoint")
        refusal = self.on_hosts("build", self.graph, "-o", "/dev/shm/out.h5", status=1)
        self.assert_one_message(refusal.stderr, "file system that all ranks share")


if __name__ == "__main__":
    os.environ["PATH"] += ":/usr/sbin"
    LAUNCH_ENVIRONMENT["PATH"] = os.environ["PATH"]
    skip_outside_ci(obstacle())
    unittest.main()
