"""The commands that write and inspect files: build, info, verify, generate, export and subgraph."""

import resource
import shutil
import subprocess
import unittest

import h5py
from program import ProgramTest
from road_map import RoadMap, as_lines, parse_answer

ANY = ("vertex", "road", "arc", "edge")
TWO_WAY = ("vertex", "road")

# The kind of graph, the build's options, the closures that the scheme takes, and its stretch.
SCHEMES = {
    "cells": ("road", [], ANY, 1),
    "compact cells": ("road", ["--compact"], ANY, 1),
    "nets": ("grid", ["--scheme", "nets", "--unweighted", "--epsilon", 1], TWO_WAY, 2),
    "planar": ("grid", ["--scheme", "planar", "--epsilon", 1], TWO_WAY, 2),
    "source": ("road", ["--scheme", "source", "--source", 5, "--epsilon", 1], ANY, 2),
    "tree": ("tree", ["--scheme", "tree"], TWO_WAY, 1),
    "connectivity": ("grid", ["--scheme", "connectivity"], TWO_WAY, None),
}


class WithRoads(ProgramTest):
    def setUp(self):
        super().setUp()
        self.roads = self.generate("road", "roads.gr")
        self.byway("build", "roads.gr", "-o", "roads.h5")

    def generate(self, kind, name, seed=1):
        self.byway("generate", kind, "--vertices", 200, "--seed", seed, "-o", name)
        return RoadMap.from_dimacs(self.folder / name)

    def content(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def refused(self, *arguments, cause, status=1, **options):
        """The command must also leave every file as it was."""
        before = self.content()
        result = self.byway(*arguments, status=status, **options)
        self.assertRegex(result.stderr, cause)
        self.assertEqual(result.stdout, "")
        self.assertTrue(self.content() == before, f"{arguments} changed the folder")


class Building(WithRoads):
    def test_info_describes_the_file(self):
        info = self.info("roads.h5")
        expected = {"scheme": "cells", "format_version": 1, "vertices": 200, "arcs": len(self.roads.arcs),
                    "bytes": (self.folder / "roads.h5").stat().st_size}
        self.assertEqual({key: info[key] for key in expected}, expected)
        self.assertTrue(0 < info["mean_label_bytes"] <= info["largest_label_bytes"] < info["bytes"])
        self.assertRegex(self.byway("info", "roads.h5").stdout, f"digest: +{info['digest']}")

    def test_the_digest_follows_the_content_and_not_the_threads(self):
        def digest(*options):
            self.byway("build", "roads.gr", "-o", "other.h5", *options)
            return self.info("other.h5")["digest"]

        self.assertEqual(digest("--threads", 1), digest("--threads", 3))
        self.assertEqual(len({digest(), digest("--compact"), digest("--unweighted"), digest("--undirected")}), 4)

    def test_bad_input_leaves_an_existing_output_untouched(self):
        for text, cause in (("p sp 2 1\na 1 2 -4\n", r"bad.gr\D+2.*negative"), ("p sp 2 2\na 1 2 4\n", "bad.gr.*2"),
                            ("p sp 2 1\na 1 3 4\n", r"bad.gr\D+2"), ("", "bad.gr")):
            self.refused("build", self.write("bad.gr", text), "-o", "roads.h5", cause=cause)
        self.refused("build", "absent.gr", "-o", "roads.h5", cause="absent.gr")
        self.refused("build", "roads.gr", "-o", "roads.h5", "--scheme", "tree", cause="undirected")
        self.refused("build", "roads.gr", "-o", "roads.h5", "--scheme", "source", "--source", 0, cause="no vertex 0")
        self.refused("build", "roads.gr", "-o", "absent/roads.h5", cause="absent")

    def test_a_failed_write_leaves_an_existing_output_untouched(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

        for arguments in (("build", "roads.gr", "-o", "roads.h5"),
                          ("export", "roads.h5", "--vertices", 1, "-o", "roads.co"),
                          ("generate", "road", "--vertices", 900, "-o", "roads.gr")):
            self.refused(*arguments, cause="too large", preexec_fn=limit_file_size)

    def test_no_output_replaces_its_own_input(self):
        for arguments in (("build", "roads.gr", "-o", "./roads.gr"), ("subgraph", "roads.h5", "-o", "roads.h5"),
                          ("build", "roads.gr", "--coords", "roads.co", "-o", "roads.co"),
                          ("export", "roads.h5", "--vertices", 1, "-o", "roads.h5")):
            self.refused(*arguments, cause="would replace an input")

    def test_wrong_usage_has_status_2(self):
        build = ("build", "roads.gr", "-o", "roads.h5")
        for arguments, cause in (
            ((), "Usage"), (("drive",), "drive"), (build[:2], "-o"), ((*build, "--fast"), "--fast"),
            ((*build, "--scheme", "best"), "cells"), ((*build, "--epsilon", 1), "--epsilon"),
            ((*build, "--scheme", "planar", "--epsilon", "nan"), "above 0"), ((*build, "--threads", 0), "--threads"),
            ((*build, "--scheme", "source"), "--source"), (("query",), "LABELS"),
            (("query", "roads.h5", "--closed", ""), "--closed"), (("export", "roads.h5", "-o", "a.h5"), "--vertices"),
            (("generate", "maze", "--vertices", 9, "-o", "roads.gr"), "road, grid"),
            (("generate", "road", "--vertices", -1, "-o", "roads.gr"), "--vertices"),
        ):
            self.refused(*arguments, cause=cause, status=2)

    def test_a_seed_decides_the_generated_network(self):
        for kind in ("road", "tree"):
            first, again, other = (self.generate(kind, "seeded.gr", seed) for seed in (3, 3, 4))
            self.assertEqual(first.arcs, again.arcs)
            self.assertNotEqual(first.arcs, other.arcs)
            self.assertEqual(len(first.routes("1")), 200)


class Checking(WithRoads):
    def test_verify_accepts_only_the_graph_of_the_build(self):
        self.assertIn("agree with Dijkstra", self.byway("verify", "roads.h5", "--graph", "roads.gr").stdout)
        self.write("heavier.gr", (self.folder / "roads.gr").read_text().rstrip() + "0\n")
        self.refused("verify", "roads.h5", "--graph", "heavier.gr", cause="not built from")

    def test_every_reader_refuses_foreign_truncated_and_newer_files(self):
        whole = (self.folder / "roads.h5").read_bytes()
        (self.folder / "short.h5").write_bytes(whole[:-1])
        with h5py.File(self.folder / "foreign.h5", "w") as file:
            file["temperature"] = [1.5, 2.5]
        with h5py.File(shutil.copy(self.folder / "roads.h5", self.folder / "newer.h5"), "r+") as file:
            file.attrs.modify("format_version", 3)
        for name, cause in (("absent.h5", "No such file"), ("roads.gr", "not HDF5"), (".", "not a regular file"),
                            ("short.h5", "truncated"), ("foreign.h5", "another kind"), ("newer.h5", "upgrade")):
            for arguments in (("query", name), ("info", name), ("verify", name), ("query", "roads.h5", "--with", name),
                              ("export", name, "--vertices", 1, "-o", "part.h5"), ("subgraph", name, "-o", "sub.gr")):
                self.refused(*arguments, cause=f"{name}.*{cause}", stdin="1 2\n")

    def test_a_changed_value_or_attribute_is_noticed(self):
        with h5py.File(shutil.copy(self.folder / "roads.h5", self.folder / "scaled.h5"), "r+") as file:
            file.attrs.modify("weight_decimals", 1)
        self.refused("query", "scaled.h5", cause="digest does not match", stdin="1 2\n")
        with h5py.File(self.folder / "roads.h5", "r+") as file:
            file["labels/out_base"][0] += 1
        for arguments in (("verify", "roads.h5"), ("query", "roads.h5"), ("query", "roads.h5", "--preload")):
            self.refused(*arguments, cause="labels/out_base fails its checksum", stdin="1 2\n")

    def test_a_compressed_copy_keeps_its_digest_and_answers(self):
        subprocess.run(["h5repack", "-f", "GZIP=1", "roads.h5", "packed.h5"], cwd=self.folder, check=True)
        self.assertEqual(self.info("packed.h5")["digest"], self.info("roads.h5")["digest"])
        queries = as_lines(self.roads.queries(20, seed=1))
        self.assertEqual(*(self.byway("query", name, stdin=queries).stdout for name in ("roads.h5", "packed.h5")))


class Exporting(WithRoads):
    def export(self, labels, vertices, name):
        self.byway("export", labels, "--vertices", ",".join(vertices), "-o", name)
        return name

    def check_parts(self, roads, queries, stretch):
        whole = self.byway("query", "whole.h5", stdin=as_lines(queries)).stdout.splitlines()
        for (source, target, *closures), line in zip(queries, whole, strict=True):
            truth, answer = roads.distance(source, target, closures), line.split("\t")[2]
            if truth is None or stretch is None:
                self.assertEqual(answer, "unreachable" if truth is None else "connected")
            else:
                self.assertTrue(truth <= parse_answer(answer) <= stretch * truth, line)

            closed = set()
            for closure in closures:
                ids = closure.removeprefix("edge:")
                closed.update(roads.arcs[int(ids) - 1][1:3] if closure != ids else closure.split(":")[-2:])
            parts = [self.export("whole.h5", [source], "a.h5"), "--with", self.export("whole.h5", [target], "b.h5")]
            if closed:
                parts += ["--with", self.export("whole.h5", closed, "c.h5")]
            result = self.byway("query", *parts, stdin=as_lines([[source, target, *closures]]))
            self.assertEqual(result.stdout, line + "\n")

    def test_labels_of_every_scheme_stand_alone(self):
        for name, (kind, options, closures, stretch) in SCHEMES.items():
            with self.subTest(name):
                roads = self.generate(kind, "graph.gr")
                self.byway("build", "graph.gr", "-o", "whole.h5", *options)
                self.byway("verify", "whole.h5", "--graph", "graph.gr", "--samples", 5)
                limits = {"most": 1, "source": "5"} if name == "source" else {}
                self.check_parts(roads, roads.queries(6, seed=2, kinds=closures, **limits), stretch)

                alone = self.export("whole.h5", ["90"], "alone.h5")
                company = self.export("whole.h5", ["5", "90", "91", "200"], "company.h5")
                self.assertEqual(self.info(self.export(company, ["90"], "again.h5")), self.info(alone))
                self.assertEqual(self.info(alone)["part_of"], self.info("whole.h5")["digest"])
                self.byway("verify", company)

                result = self.byway("query", company, stdin="5 92\n5 90 93\n5 90\n", status=1)
                self.assertEqual([line.endswith("error") for line in result.stdout.splitlines()], [True, True, False])
                self.assertRegex(result.stderr, "line 1: .*vertex 92 is missing.*\n.*line 2: .*vertex 93 is missing")

    def test_parts_of_different_builds_are_refused(self):
        self.byway("build", "roads.gr", "--unweighted", "-o", "hops.h5")
        other = self.export("hops.h5", ["2"], "other.h5")
        for first in (self.export("roads.h5", ["1"], "part.h5"), "roads.h5"):
            self.refused("query", first, "--with", other, cause="different builds", stdin="1 2\n")

    def test_a_route_needs_the_labels_along_it(self):
        whole = self.byway("query", "roads.h5", "--route", stdin="1 200\n").stdout
        along = self.export("roads.h5", whole.split("\t")[3].split(), "along.h5")
        self.assertEqual(self.byway("query", along, "--route", stdin="1 200\n").stdout, whole)
        ends = self.export("roads.h5", ["1", "200"], "ends.h5")
        self.assertEqual(self.byway("query", ends, "--route", stdin="1 200\n", status=1).stdout, "1\t200\terror\t\n")

    def test_an_unknown_vertex_is_not_exported(self):
        self.refused("export", "roads.h5", "--vertices", "1,201", "-o", "part.h5", cause="no vertex 201")


class Subgraph(WithRoads):
    def test_it_keeps_distances_after_any_one_vertex_fails(self):
        self.byway("build", "roads.gr", "--scheme", "source", "--source", 5, "--epsilon", 0.25, "-o", "depot.h5")
        self.byway("subgraph", "depot.h5", "-o", "kept.gr")
        kept = RoadMap.from_dimacs(self.folder / "kept.gr")
        self.assertLess({arc[1:] for arc in kept.arcs}, {arc[1:] for arc in self.roads.arcs})
        for failed in self.roads.vertices:
            truth, found = self.roads.routes("5", [failed]), kept.routes("5", [failed])
            self.assertEqual(truth.keys(), found.keys())
            self.assertEqual([vertex for vertex in truth if found[vertex][0] > 1.25 * truth[vertex][0]], [])

    def test_it_needs_single_source_labels(self):
        self.refused("subgraph", "roads.h5", "-o", "kept.gr", cause="--scheme source")


if __name__ == "__main__":
    unittest.main()
