"""Each promise that docs/commands.md makes for `byway export`, for each scheme and for folded roads."""

import random
import unittest

import h5py
from driven_map import DrivenMap
from program import ProgramTest


def bytes_below(entry):
    return entry.nbytes if isinstance(entry, h5py.Dataset) else sum(map(bytes_below, entry.values()))


class Exports(ProgramTest):
    kind, vertices, options = "grid", 400, []

    def build(self, name, seed=1):
        """Returns the ids, of which the first and the last lie far apart."""
        self.byway("generate", self.kind, "--vertices", self.vertices, "--seed", seed, "-o", f"{name}.gr")
        self.byway("build", f"{name}.gr", "-o", name, *self.options)
        return [str(vertex + 1) for vertex in range(self.vertices)]

    def export(self, vertices, name, labels="whole.h5"):
        self.byway("export", labels, "--vertices", ",".join(vertices), "-o", name)
        return name

    def ask(self, queries, *arguments, status=0):
        text = "".join(" ".join(words) + "\n" for words in queries)
        answers = self.byway("query", *arguments, stdin=text, status=status).stdout
        return [line.split("\t") for line in answers.splitlines()]


class Promises:
    """A subclass names the kind of graph and the options of the build. One test a class spares most of the builds."""

    has_routes = True

    def test_promises(self):
        self.ids = self.build("whole.h5")
        queries = self.queries()
        self.parts_answer_and_route_as_the_whole_file_does(queries)
        self.a_query_that_lacks_a_label_gets_an_error(queries)
        self.a_part_holds_its_labels_alone_whatever_their_company()

    def queries(self):
        """Each with the vertices that it names. Its closure lies on the route, if the scheme has routes."""
        draw = random.Random(1)
        pairs = [[self.ids[4], target] for target in draw.sample(self.ids[-40:], 12)]
        routes = [[source, "205", "206", target] for source, target in pairs]
        if self.has_routes:
            routes = [line[3].split() for line in self.ask(pairs, "whole.h5", "--route") if line[2] != "unreachable"]
        queries = []
        for number, closure in enumerate(["", "{tail}", "road:{tail}:{head}", "road:{head}:{tail}"]):
            route = routes[number]
            step = draw.randrange(1, len(route) - 2)
            term = closure.format(tail=route[step], head=route[step + 1])
            ends = [route[0], route[-1]]
            queries.append((ends + term.split(), ends + term.removeprefix("road:").replace(":", " ").split()))
        return queries

    def parts_answer_and_route_as_the_whole_file_does(self, queries):
        lines = [words for words, _ in queries]
        source = self.export(lines[0][:1], "source.h5")
        for (words, named), answer in zip(queries, self.ask(lines, "whole.h5"), strict=True):
            self.assertEqual(self.ask([words], source, "--with", self.export(named[1:], "rest.h5")), [answer])
        if self.has_routes:
            for (words, named), answer in zip(queries[:3], self.ask(lines, "whole.h5", "--route")):
                along = self.export(named + "".join(answer[3:]).split(), "along.h5")
                self.assertEqual(self.ask([words], along, "--route"), [answer])

    def a_query_that_lacks_a_label_gets_an_error(self, queries):
        words, named = queries[2]
        for missing in named:
            part = self.export([vertex for vertex in named if vertex != missing], "part.h5")
            self.assertEqual(self.ask([words], part, status=1)[0][2], "error")
        if self.has_routes:
            self.assertEqual(self.ask([words[:2]], part, "--route", status=1)[0][2], "error")

    def a_part_holds_its_labels_alone_whatever_their_company(self):
        one, other = self.ids[89], self.ids[-10]
        alone = self.export([one], "alone.h5")
        self.write("more.txt", f"{one}\n{other}\n")
        self.byway("export", "whole.h5", "--vertices", self.ids[4], "--vertices-file", "more.txt", "-o", "company.h5")
        self.assertEqual(self.info(self.export([one], "again.h5", "company.h5")), self.info(alone))
        with h5py.File(self.folder / "company.h5") as part, h5py.File(self.folder / "whole.h5") as whole:
            self.assertEqual(len(part["part/vertices"]), 3)
            self.assertLess(len(part["rows/graph/head"]), len(whole["graph/head"]) / 10)
            self.assertLess(bytes_below(part["rows/labels"]), bytes_below(whole["labels"]))


class Cells(Promises, Exports):
    # A label holds the arcs of its root path, which are a tenth of all on a few hundred vertices.
    kind, vertices = "road", 4000

    def test_parts_of_different_builds_are_refused(self):
        self.build("whole.h5")
        self.build("other.h5", seed=2)
        parts = [self.export(["5"], "one.h5"), "--with", self.export(["6"], "two.h5", "other.h5")]
        self.assertIn("different builds", self.byway("query", *parts, stdin="5 6\n", status=1).stderr)


class CompactCells(Promises, Exports):
    kind, vertices, options = "road", 8000, ["--compact"]


class MapWithTurns(Promises, Exports):
    def build(self, name, seed=1):
        roads = DrivenMap(seed, side=30)
        roads.write(self.folder / "map.osm")
        self.byway("build", "map.osm", "-o", name)
        return [str(node) for node in sorted(roads.nodes, key=roads.nodes.get)]


class Nets(Promises, Exports):
    options = ["--scheme", "nets", "--epsilon", 1]


class Planar(Promises, Exports):
    options = ["--scheme", "planar"]


class Source(Promises, Exports):
    kind, options = "road", ["--scheme", "source", "--source", 5]


class Tree(Promises, Exports):
    kind, options = "tree", ["--scheme", "tree"]


class Connectivity(Promises, Exports):
    options, has_routes = ["--scheme", "connectivity"], False


if __name__ == "__main__":
    unittest.main()
