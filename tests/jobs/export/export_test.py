"""Each promise that docs/commands.md makes for `byway export`, for each scheme."""

import random
import unittest

import h5py
from program import ProgramTest

VERTICES = 400


class Promises:
    """A subclass names the kind of graph and the options of the build."""

    kind, options, source, has_routes = "grid", [], None, True

    def setUp(self):
        super().setUp()
        self.build("whole.h5", VERTICES)

    def build(self, name, vertices):
        self.byway("generate", self.kind, "--vertices", vertices, "-o", f"{vertices}.gr")
        self.byway("build", f"{vertices}.gr", "-o", name, *self.options)

    def export(self, vertices, name, labels="whole.h5"):
        self.byway("export", labels, "--vertices", ",".join(vertices), "-o", name)
        return name

    def ask(self, words, *arguments, status=0):
        return self.byway("query", *arguments, stdin=" ".join(words) + "\n", status=status).stdout.rstrip("\n")

    def route(self, words):
        return self.ask(words, "whole.h5", "--route").split("\t")[3].split()

    def queries(self):
        """Each with the vertices that it names. Its closure lies on the route, if the scheme has routes."""
        draw = random.Random(1)
        for closure in "", "{tail}", "road:{tail}:{head}", "{tail}", "road:{head}:{tail}":
            ends = [self.source or str(draw.randint(1, 40)), str(draw.randint(VERTICES - 40, VERTICES))]
            route = self.route(ends) if self.has_routes else ["0", "205", "206"]
            step = draw.randrange(1, len(route) - 1)
            term = closure.format(tail=route[step], head=route[step + 1])
            yield ends + term.split(), ends + term.removeprefix("road:").replace(":", " ").split()

    def test_parts_answer_and_route_as_the_whole_file_does(self):
        for words, named in self.queries():
            with self.subTest(words):
                parts = [self.export(named[:1], "first.h5"), "--with", self.export(named[1:], "rest.h5")]
                self.assertEqual(self.ask(words, *parts), self.ask(words, "whole.h5"))
                if self.has_routes:
                    along = self.export(self.route(words) or named, "along.h5")
                    self.assertEqual(self.ask(words, *parts, "--with", along, "--route"),
                                     self.ask(words, "whole.h5", "--route"))

    def test_a_query_that_lacks_a_label_gets_an_error(self):
        words, named = list(self.queries())[2]
        for missing in named:
            part = self.export([vertex for vertex in named if vertex != missing], "part.h5")
            self.assertEqual(self.ask(words, part, status=1).split("\t")[2], "error")
        if self.has_routes:
            ends = self.export(words[:2], "ends.h5")
            self.assertEqual(self.ask(words[:2], ends, "--route", status=1).split("\t")[2], "error")

    def test_a_part_holds_its_labels_alone_whatever_their_company(self):
        alone = self.export(["90"], "alone.h5")
        self.write("more.txt", "90\n391\n")
        self.byway("export", "whole.h5", "--vertices", "5", "--vertices-file", "more.txt", "-o", "company.h5")
        self.assertEqual(self.info(self.export(["90"], "again.h5", "company.h5")), self.info(alone))
        with h5py.File(self.folder / "company.h5") as part, h5py.File(self.folder / "whole.h5") as whole:
            self.assertEqual(len(part["part/vertices"]), 3)
            self.assertLess(len(part["rows/graph/head"]), len(whole["graph/head"]) / 10)
            self.assertLess(self.bytes_below(part["rows/labels"]), self.bytes_below(whole["labels"]))

    def bytes_below(self, entry):
        return entry.nbytes if isinstance(entry, h5py.Dataset) else sum(map(self.bytes_below, entry.values()))

    def test_parts_of_different_builds_are_refused(self):
        self.build("other.h5", VERTICES + 1)
        parts = [self.export(["5"], "one.h5"), "--with", self.export(["6"], "two.h5", "other.h5")]
        self.assertIn("different builds", self.byway("query", *parts, stdin="5 6\n", status=1).stderr)


class Cells(Promises, ProgramTest):
    kind = "road"


class CompactCells(Promises, ProgramTest):
    kind, options = "road", ["--compact"]


class Nets(Promises, ProgramTest):
    options = ["--scheme", "nets", "--epsilon", 1]


class Planar(Promises, ProgramTest):
    options = ["--scheme", "planar"]


class Source(Promises, ProgramTest):
    kind, options, source = "road", ["--scheme", "source", "--source", 5], "5"


class Tree(Promises, ProgramTest):
    kind, options = "tree", ["--scheme", "tree"]


class Connectivity(Promises, ProgramTest):
    options, has_routes = ["--scheme", "connectivity"], False


if __name__ == "__main__":
    unittest.main()
