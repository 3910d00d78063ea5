"""Label files of every released format must open for ever. Add a folder for a new format; never rewrite an old one.

NAME.expected has the true answers to NAME.queries. The graph is the part of NAME before its first hyphen.
"""

import unittest
from pathlib import Path

from program import ProgramTest

FILES = sorted(Path(__file__).parent.glob("v*/*.h5"))


class ReleasedFiles(ProgramTest):
    def test_every_scheme_has_a_file_in_the_current_format(self):
        self.byway("generate", "tree", "--vertices", 5, "-o", "tree.gr")
        self.byway("build", "tree.gr", "-o", "tree.h5")
        current = f"v{self.info('tree.h5')['format_version']}"
        schemes = {self.info(path)["scheme"] for path in FILES if path.parent.name == current}
        self.assertEqual(schemes, {"cells", "nets", "planar", "source", "tree", "connectivity"})

    def test_folded_roads_have_a_file_in_their_current_format(self):
        self.byway("generate", "tree", "--vertices", 5, "-o", "tree.gr")
        self.byway("build", "tree.gr", "--fold", "-o", "tree.h5")
        self.assertIn(self.info("tree.h5")["format_version"], {self.info(path)["format_version"] for path in FILES})

    def test_each_file_is_whole_and_keeps_its_guarantee(self):
        for path in FILES:
            with self.subTest(path.name):
                info = self.info(path)
                graph = [] if "part_of" in info else ["--graph", *path.parent.glob(path.stem.split("-")[0] + ".*")]
                self.byway("verify", path, *graph)
                routes = [[]] if "part_of" in info or info["scheme"] == "connectivity" else [[], ["--route"]]
                for flags in routes:
                    answers = self.byway("query", path, path.with_suffix(".queries"), *flags).stdout.splitlines()
                    truths = path.with_suffix(".expected").read_text().splitlines()
                    for answer, truth in zip(answers, truths, strict=True):
                        self.check_answer(answer.split("\t")[2], truth.split("\t")[2], info.get("epsilon", 0))

    def check_answer(self, answer, truth, epsilon):
        if epsilon == 0 or truth == "unreachable":
            self.assertEqual(answer, truth)
        else:
            self.assertTrue(float(truth) <= float(answer) <= (1 + epsilon) * float(truth), (answer, truth))


if __name__ == "__main__":
    unittest.main()
