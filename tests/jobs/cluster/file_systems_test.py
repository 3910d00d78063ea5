"""File systems that lose writes, report errors late or have no locks; and what a power cut would leave."""

import errno
import os
import re
import shlex
import subprocess
import unittest
from collections import Counter

from builds import PATIENCE, BuildTest, messages, random_queries, read_trace, with_faults
from program import command

EARLIER_OUTPUT = "the labels of an earlier build"
CRAY_NOT_SUPPORTED = 524


class FileSystemTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.generate("road", 3000)
        self.whole = self.build(output="whole.h5")
        self.output.write_text(EARLIER_OUTPUT)
        self.write("places.txt", "1\n700\n2900\n")

    def run_with(self, *arguments, ranks=None, stdout=subprocess.PIPE, **faults):
        return subprocess.run(command(*arguments, ranks=ranks), cwd=self.folder, env=with_faults(**faults), text=True,
                              stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, timeout=PATIENCE)

    def build_with(self, *options, **faults):
        return self.run_with("build", "road.gr", "-o", "out.h5", "--threads", 1, *options, **faults)

    def matrix_with(self, output, **faults):
        return self.run_with("matrix", "whole.h5", "--sources", "places.txt", "--targets", "places.txt", "-o", output,
                             **faults)

    def assert_failed(self, result, pattern):
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assert_one_message(result.stderr, pattern)
        self.assertTrue(self.output.read_bytes() == EARLIER_OUTPUT.encode(), "the output was replaced")

    def trace(self, *options, **launch):
        path = self.folder / "trace"
        path.unlink(missing_ok=True)
        result = self.build_with(*options, FAULT_TRACE=path, **launch)
        self.assertEqual(result.returncode, 0, result.stderr)
        return read_trace(path)

    def test_a_page_that_the_checkpoint_lost_never_reaches_the_labels(self):
        pages = self.whole["bytes"] // 4096
        for ranks, tries in [(None, 40), (3, 3)]:
            refused = 0
            for page in range(0, pages // (ranks or 1), max(pages // (ranks or 1) // tries, 1)):
                with self.subTest(ranks=ranks, page=page):
                    self.output.write_text(EARLIER_OUTPUT)
                    result = self.build_with(ranks=ranks, FAULT_LOST_PAGE=page)
                    if result.returncode == 0:  # The page was never read, or held only zeros.
                        self.assertEqual(self.info("out.h5")["digest"], self.whole["digest"])
                    else:
                        self.assert_failed(result, r"checkpoint .*\.log is damaged")
                        refused += 1
            self.assertGreater(refused, 0)

    def test_an_error_on_closing_fails_the_build(self):
        for end, pattern in [(".log", "cannot write the checkpoint.*quota"), ("labels.partial", "cannot write out.h5")]:
            for ranks in [None, 3]:
                with self.subTest(end=end, ranks=ranks):
                    self.assert_failed(self.build_with(ranks=ranks, FAULT_CLOSE=end), pattern)

    def test_an_error_on_closing_fails_a_matrix_and_redirected_answers(self):
        self.assert_failed(self.matrix_with("out.h5", FAULT_CLOSE=".partial"), "cannot write out.h5")
        self.write("queries.txt", "1 2\n")
        with (self.folder / "answers.tsv").open("w") as answers:
            result = self.run_with("query", "whole.h5", "queries.txt", stdout=answers, FAULT_CLOSE="answers.tsv")
        self.assert_failed(result, "cannot write to standard output.*quota")

    def test_an_error_on_forcing_fails_the_build(self):
        for ranks in [None, 2]:
            self.assert_failed(self.build_with(ranks=ranks, FAULT_SYNC="labels.partial"), "cannot write out.h5")
        result = self.build_with(FAULT_SYNC=self.folder.name)
        self.assertEqual(result.returncode, 1)
        self.assert_one_message(result.stderr, "out.h5 is written, but may not have reached the disk")

    def assert_safe_from_a_power_cut(self, events):
        def places(wanted, end, pid=None):
            return [place for place, (who, event, path) in enumerate(events)
                    if event == wanted and path.endswith(end) and pid in [None, who]]

        [renamed] = places("rename", "out.h5")
        for pid in {events[place][0] for place in places("write", "labels.partial")} or self.fail("no writes"):
            last_write = places("write", "labels.partial", pid)[-1]
            self.assertTrue(any(last_write < sync < renamed for sync in places("sync", "labels.partial", pid)))
        first_removal = places("remove", ".log")[0]
        self.assertTrue(any(renamed < sync < first_removal for sync in places("sync", self.folder.name)))
        self.assertLess(places("close", ".log")[-1], first_removal)

    def test_the_new_file_and_its_name_are_on_the_disk_before_anything_older_goes(self):
        for ranks in [None, 3]:
            self.assert_safe_from_a_power_cut(self.trace(ranks=ranks))

    def test_so_is_a_file_that_takes_the_place_of_a_checkpoint(self):
        self.output.unlink()
        self.hold(self.whole["units_computed"] // 2, "--threads", 1).kill()
        self.assert_safe_from_a_power_cut(self.trace("--resume"))

    def test_resuming_ranks_share_the_scanning_of_the_logs(self):
        self.hold(2, "--threads", 1, ranks=5).kill()
        earlier = {log.name for log in self.logs()}
        self.assertEqual(len(earlier), 5)
        events = self.trace("--resume", ranks=3)
        opened = Counter(os.path.basename(path) for _, event, path in events if event == "open")
        self.assertEqual([opened[name] for name in earlier], [1] * 5)

    def test_nothing_needs_locks(self):
        for error, ranks in [(errno.ENOLCK, None), (CRAY_NOT_SUPPORTED, 2)]:
            for result in [self.build_with(ranks=ranks, FAULT_FLOCK=error),
                           self.matrix_with("matrix.h5", ranks=ranks, FAULT_FLOCK=error),
                           self.run_with("export", "out.h5", "--vertices", "1,2", "-o", "part.h5", FAULT_FLOCK=error),
                           self.run_with("verify", "out.h5", FAULT_FLOCK=error)]:
                self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_file_that_cannot_be_mapped_is_named_once_with_a_cure_that_works(self):
        queries = random_queries(3000, 50)
        expected = self.byway("query", "whole.h5", stdin=queries)
        self.assertEqual(expected.stderr, "")
        for options, ranks in [([], 2), (["-f", "GZIP=1"], None)]:
            subprocess.run(["h5repack", *options, "whole.h5", "packed.h5"], cwd=self.folder, check=True)
            packed = self.byway("query", "packed.h5", stdin=queries, ranks=ranks)
            self.assertEqual(packed.stdout, expected.stdout)
            self.assert_one_message(packed.stderr, "packed.h5 .*cannot be mapped.*own copy")
            subprocess.run(shlex.split(re.search("h5repack .*", packed.stderr)[0]), cwd=self.folder, check=True)
            cured = self.byway("query", "NEW.h5", stdin=queries)
            self.assertEqual((cured.stdout, messages(cured.stderr)), (expected.stdout, []))


if __name__ == "__main__":
    unittest.main()
