"""--scheme planar: what the manual promises of `byway export`, and the build of regions too large for one unit."""

import re
import shutil
import unittest

from program import SOURCE, ProgramTest


class PlanarExportTest(ProgramTest):
    def export(self, name, vertices, labels="whole.h5"):
        self.byway("export", labels, "--vertices", ",".join(sorted(set(vertices))), "-o", name)

    def ask(self, labels, line, *flags, status=0):
        return self.byway("query", labels, *flags, stdin=line + "\n", status=status).stdout

    def route(self, line, flag):
        return self.ask("whole.h5", line, flag).split("\t")[3].replace(",", " ").split()

    def check_parts(self, source, target):
        """Closes a vertex and a road of the route."""
        first = self.route(f"{source} {target}", "--route")
        closed = [first[len(first) // 2], first[1], first[2]]
        line = f"{source} {target} {closed[0]} road:{closed[1]}:{closed[2]}"
        self.export("ends.h5", [source, target])
        self.export("closed.h5", closed)
        self.assertEqual(self.ask("ends.h5", line, "--with", "closed.h5"), self.ask("whole.h5", line))
        self.assertIn("error", self.ask("ends.h5", line, status=1))
        for flag in "--route", "--discover":
            self.export("route.h5", self.route(line, flag))
            self.assertEqual(self.ask("route.h5", line, "--with", "closed.h5", flag), self.ask("whole.h5", line, flag))

    def build(self, output, *options):
        self.byway("generate", "grid", "--vertices", 2500, "-o", "grid.gr")
        self.byway("build", "grid.gr", "-o", output, "--scheme", "planar", "--epsilon", 2, *options)

    def test_parts_answer_and_route_as_the_whole_file_does(self):
        self.build("whole.h5")
        for source, target in ("103", "2390"), ("1260", "1290"), ("2210", "340"):
            self.check_parts(source, target)
        self.assertIn("error", self.ask("ends.h5", "2210 340", "--route", status=1))

    def test_so_do_parts_of_a_released_file(self):
        shutil.copy(SOURCE / "tests/jobs/compatibility/v1/mesh-planar.h5", self.folder / "whole.h5")
        self.check_parts("9", "41")

    def test_a_label_does_not_depend_on_the_others(self):
        self.build("whole.h5")
        self.export("alone.h5", ["700"])
        self.export("several.h5", ["5", "700", "2000"])
        self.export("again.h5", ["700"], labels="several.h5")
        self.assertEqual(self.info("again.h5")["digest"], self.info("alone.h5")["digest"])

    def test_parts_of_different_builds_are_refused(self):
        self.build("whole.h5")
        self.build("bare.h5", "--no-routing")
        self.export("one.h5", ["1"])
        self.export("other.h5", ["2"], labels="bare.h5")
        result = self.byway("query", "one.h5", "--with", "other.h5", stdin="1 2\n", status=1)
        self.assertIn("different builds", result.stderr)


class PlanarBuildTest(ProgramTest):
    def test_large_regions_come_out_the_same_on_any_ranks_and_threads(self):
        self.byway("generate", "grid", "--vertices", 22500, "-o", "grid.gr")
        build = ["build", "grid.gr", "--scheme", "planar", "--epsilon", 2]
        one = self.byway(*build, "-o", "one.h5", "--threads", 2)
        five = self.byway(*build, "-o", "five.h5", "--threads", 1, ranks=5)
        [digest] = re.findall(r"digest \w+", one.stderr)
        self.assertIn(digest, five.stderr)


if __name__ == "__main__":
    unittest.main()
