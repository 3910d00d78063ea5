"""A failure on one rank ends them all with one message, and leaves an existing output as it was."""

import os
import random
import resource
import shutil
import subprocess
import unittest
from pathlib import Path

from builds import PATIENCE, BuildTest, dimacs, messages
from program import command

EARLIER_OUTPUT = "the labels of an earlier build"


class FailureTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.generate("road", 8000)
        self.output.write_text(EARLIER_OUTPUT)

    def assert_failed_cleanly(self, stderr, pattern):
        self.assert_one_message(stderr, pattern)
        self.assertTrue(self.output.read_bytes() == EARLIER_OUTPUT.encode(), "the output was replaced")
        # A run that was slow to fail keeps its checkpoint.
        self.assertLessEqual({path.suffix for path in self.output.parent.glob("out.h5*")}, {".h5", ".checkpoint"})

    def assert_refused(self, pattern, *arguments, status=1, ranks=3):
        result = self.byway("build", *arguments, "-o", self.output, ranks=ranks, status=status)
        self.assert_failed_cleanly(result.stderr, pattern)

    def test_bad_input(self):
        self.write("bad.gr", "p sp 2 1\na 1 2 heavy\n")
        self.assert_refused("bad.gr.*2.*heavy", "bad.gr")
        self.assert_refused("none.gr.*No such file", "none.gr")

    def test_what_every_rank_finds_wrong_is_said_once(self):
        self.assert_refused("has no vertex 0", "road.gr", "--scheme", "source", "--source", 0)
        self.assert_refused("cycle|forest", "road.gr", "--scheme", "tree", "--undirected")
        self.assert_refused("--epsilon does not apply", "road.gr", "--epsilon", 1, status=2)
        self.assert_refused("--fast", "road.gr", "--fast", status=2)

    def test_a_dry_run_refuses_a_graph_outside_the_scheme(self):
        self.write("one-way.gr", dimacs(2, [(1, 2, 1)]))
        self.write("k5.gr", dimacs(5, [(u, v, 1) for u in range(1, 6) for v in range(1, 6) if u != v]))
        for scheme in ["nets", "planar", "tree", "connectivity"]:
            refusal = f"{scheme} needs an undirected graph.*from 1 to 2"
            self.assert_refused(refusal, "one-way.gr", "--scheme", scheme, "--dry-run", ranks=None)
        for scheme, refusal in [("planar", "not planar"), ("connectivity", "not planar"), ("tree", "on a cycle")]:
            self.assert_refused(refusal, "k5.gr", "--scheme", scheme, "--dry-run", ranks=None)

    def test_an_expander_is_refused_unless_the_limit_is_raised(self):
        def expander(vertices):
            pick = random.Random(1).randint
            edges = [(vertex, pick(1, vertices)) for vertex in range(1, vertices + 1) for _ in range(3)]
            return self.write("expander.gr", dimacs(vertices, [(*ends, 1) for e in edges for ends in [e, e[::-1]]]))

        refusal = "no small separators.*--max-separator"
        large = expander(20000)
        for options, ranks in [([], 1), ([], 3), (["--dry-run"], 1)]:
            self.assert_refused(refusal, large, *options, ranks=ranks)
        small = expander(300)
        self.assert_refused(refusal, small, "--max-separator", 20, ranks=1)
        self.build("--max-separator", 300, graph=small)

    def skip_if_sanitized(self, pid):
        if "libasan" in Path(f"/proc/{pid}/maps").read_text():
            self.skipTest("AddressSanitizer cannot run under a memory limit")

    def test_a_memory_limit_that_leaves_no_room_for_threads(self):
        single = self.hold(10, "--threads", 1, output="single.h5")
        self.skip_if_sanitized(single.gate.pid(0))
        needed = int(Path(f"/proc/{single.gate.pid(0)}/statm").read_text().split()[0]) * resource.getpagesize()
        single.finish(0)
        causes = []
        # The first threads are started by the main one, and the later ones by each other.
        for spare_megabytes in range(0, 48, 6):
            limit = ["prlimit", f"--as={needed + (spare_megabytes << 20)}"]
            result = subprocess.run([*limit, *command("build", "road.gr", "-o", "limited.h5", "--threads", 64)],
                                    cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE)
            self.assertIn(result.returncode, [0, 1], result.stderr)
            if result.returncode == 1:
                causes.append(messages(result.stderr)[-1])
        self.assertTrue(causes)
        self.assertEqual([cause for cause in causes if "memory" not in cause.lower()], [])

    def test_one_rank_runs_out_of_memory(self):
        for rank in [0, 2]:
            with self.subTest(rank=rank):
                build = self.hold(10, "--threads", 1, ranks=3)
                pid = build.gate.pid(rank)
                self.skip_if_sanitized(pid)
                resource.prlimit(pid, resource.RLIMIT_AS, (0, 0))
                self.assert_failed_cleanly(build.finish(1), f"^{f'rank {rank}: ' if rank else '(?!rank)'}.*memory")

    def test_one_rank_cannot_write_its_checkpoint(self):
        build = self.hold(10, "--threads", 1, ranks=3)
        resource.prlimit(build.gate.pid(1), resource.RLIMIT_FSIZE, (20000, 20000))
        self.assert_failed_cleanly(build.finish(1), "^rank 1: cannot write the checkpoint.*File too large")

    def test_one_rank_cannot_write_its_part_of_the_labels(self):
        # Its checkpoint, a third of the labels, still fits.
        limit = self.build(output="whole.h5")["bytes"] * 3 // 4
        for rank in [0, 1]:
            with self.subTest(rank=rank):
                build = self.hold(10, "--threads", 1, ranks=3)
                resource.prlimit(build.gate.pid(rank), resource.RLIMIT_FSIZE, (limit, limit))
                self.assert_failed_cleanly(build.finish(1), "cannot write out.h5")

    def move_to_small_disk(self, size):
        """The disk is mounted in a namespace of its own, and goes away with the process that holds it."""
        disk = self.folder / "disk"
        disk.mkdir()
        script = f"mount -t tmpfs -o size={size} tmpfs '{disk}' && echo mounted && cat"
        holder = self.enterContext(subprocess.Popen(
            ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else []), "sh", "-c", script],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
        ))
        if not holder.stdout.readline():
            self.skipTest("this system does not allow a private tmpfs")
        self.output = Path(f"/proc/{holder.pid}/root{disk}/out.h5")
        self.output.write_text(EARLIER_OUTPUT)

    def test_a_disk_that_is_too_small_is_refused_before_the_work(self):
        self.move_to_small_disk("1m")
        refusal = "not enough disk space.*needs about.*is free"
        self.assert_refused(refusal, "road.gr")
        self.assert_refused(refusal, "road.gr", "--dry-run", ranks=1)
        # This graph fits many times over; only its nets show that the labels do not.
        self.write("star.gr", dimacs(800, [(1, leaf, 1) for leaf in range(2, 801)]))
        self.assert_refused(refusal, "star.gr", "--scheme", "nets", "--undirected")
        # Without a single unit, the first step is the clearing up.
        build = self.hold(2, output=self.output)
        self.assertEqual([log.stat().st_size for log in self.output.parent.glob("*/*.log")], [0])
        build.finish(1)

    def test_the_disk_fills_during_the_build(self):
        self.move_to_small_disk("32m")
        ballast = self.output.with_name("ballast")
        for ranks in [1, 3]:
            steps = self.count_steps("--threads", 1, ranks=ranks)
            for step in [steps // 10, steps // 2]:
                with self.subTest(ranks=ranks, step=step):
                    build = self.hold(step, "--threads", 1, ranks=ranks, output=self.output)
                    with self.assertRaisesRegex(OSError, "No space"):
                        ballast.write_bytes(bytes(shutil.disk_usage(ballast.parent).total))
                    self.assert_failed_cleanly(build.finish(1), "No space left|not enough disk space")
                ballast.unlink()
        self.build("--resume", output=self.output)
        self.byway("verify", self.output)


if __name__ == "__main__":
    unittest.main()
