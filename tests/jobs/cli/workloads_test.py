"""Reproduces the known answers on real road graphs with the default scheme."""

import unittest

from program import ProgramTest, shared_folder

SHARED = shared_folder()

NEW_YORK = ["ny-none", "ny-hit-1", "ny-hit-5", "ny-road-3", "ny-near-2", "ny-random-10", "ny-random-100",
            "ny-flood-2000", "ny-source-1"]


class Workloads(ProgramTest):
    def check(self, graph, workloads, *options, ranks=None):
        self.byway("build", SHARED / "data" / graph, "-o", "labels.h5", *options, ranks=ranks)
        for name in workloads:
            answers = self.byway("query", "labels.h5", SHARED / "workloads" / f"{name}.queries").stdout
            expected = (SHARED / "workloads" / f"{name}.expected").read_text()
            pairs = zip(answers.splitlines(), expected.splitlines(), strict=True)
            self.assertEqual([pair for pair in pairs if pair[0] != pair[1]][:5], [], name)

    def test_new_york_on_two_ranks(self):
        self.check("USA-road-d.NY.gr.gz", NEW_YORK, ranks=2)

    def test_new_york_compact(self):
        self.check("USA-road-d.NY.gr.gz", NEW_YORK, "--compact")

    def test_new_york_folded(self):
        self.check("USA-road-d.NY.gr.gz", NEW_YORK, "--fold", ranks=2)
        self.check("USA-road-d.NY.gr.gz", ["ny-hops-hit-3"], "--fold", "--unweighted")

    def test_rome(self):
        for options in ([], ["--compact"], ["--fold"]):
            self.check("rome99.gr", ["rome-arc-3"], *options)

    def test_luxembourg(self):
        for options in ([], ["--compact"], ["--fold"]):
            self.check("luxembourg", ["luxembourg-reference"], "--weight", "travel_time", *options)

    def test_florida(self):
        self.check("FLA.pace.gr.gz", ["fla-hit-2"])


if __name__ == "__main__":
    unittest.main()
