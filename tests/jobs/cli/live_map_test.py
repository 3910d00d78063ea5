"""byway live and byway verify on maps with driving rules."""

import json
import math
import random
import unittest

from driven_map import DrivenMap
from program import ProgramTest

# A bent street over a bridge, and a straight one that is longer.
STREETS = """u,v,length,name,bridge,geometry
1,2,100,Mill Lane,yes,"LINESTRING (8 50, 8.0005 50.0004, 8.001 50)"
2,3,100,High Street,no,"LINESTRING (8.001 50, 8.002 50)"
3,4,100,High Street,no,"LINESTRING (8.002 50, 8.002 49.999)"
1,4,900,Ring Road,no,"LINESTRING (8 50, 8 49.999, 8.002 49.999)"
"""


class LiveMapTest(ProgramTest):
    def build_map(self, seed):
        roads = DrivenMap(seed)
        roads.write(self.folder / "map.osm")
        self.byway("build", "map.osm", "-o", "map.h5", "--weight", "distance")
        return roads

    def answers(self, *arguments, lines, status=0):
        result = self.byway(*arguments, stdin="".join(line + "\n" for line in lines), status=status)
        words = [line.split("\t")[2] for line in result.stdout.splitlines()]
        return [word if word.isalpha() else round(100 * float(word)) for word in words], result.stderr

    def test_a_feed_agrees_with_a_search_that_obeys_the_rules(self):
        for seed, least_share in (1, 1), (2, 0.2):
            roads, draw = self.build_map(seed), random.Random(seed)
            weights, lines, expected = dict(roads.arcs), [], []
            for _ in range(40):
                u, v = arc = draw.choice(sorted(roads.arcs) + [arc for arc in weights if weights[arc] == math.inf] * 9)
                weight = math.ceil(roads.arcs[arc] * draw.uniform(least_share, 3))
                verb = "add" if weights[arc] == math.inf else draw.choice(["set", "set", "remove"])
                weights[arc] = math.inf if verb == "remove" else weight
                lines.append(f"{verb} arc:{u}:{v}" + ("" if verb == "remove" else f" {weight / 100:.2f}"))

                source, closed, *targets = draw.sample(sorted(roads.nodes), 7)
                u, v = slowed = draw.choice([arc for arc in weights if weights[arc] < math.inf])
                truth = roads.distances_from(source, {closed}, {**weights, slowed: 3 * weights[slowed]})
                lines += [f"{source} {target} {closed} slow:3:arc:{u}:{v}" for target in targets]
                expected += [truth.get(target, "unreachable") for target in targets]
            answers, messages = self.answers("live", "map.h5", "--stats", lines=lines)
            self.assertEqual(answers, expected)
            self.assertEqual(json.loads(messages.splitlines()[-1])["graph_searches"] > 0, least_share < 1)

    def test_a_saved_map_keeps_its_rules(self):
        roads = self.build_map(3)
        u, v = next(iter(roads.arcs))
        self.answers("live", "map.h5", lines=[f"set arc:{u}:{v} 0.01", "save saved.h5"])
        self.assertEqual(self.info("saved.h5")["format_version"], 2)
        pairs = [(source, target) for source in list(roads.nodes)[:12] for target in roads.nodes]
        truth = {source: roads.distances_from(source, weights={(u, v): 1}) for source in list(roads.nodes)[:12]}
        self.assertEqual(self.answers("query", "saved.h5", lines=[f"{source} {target}" for source, target in pairs])[0],
                         [truth[source].get(target, "unreachable") for source, target in pairs])

    def build_streets(self):
        self.write("streets.csv", STREETS)
        self.byway("build", "streets.csv", "-o", "streets.h5", "--undirected")

    def test_points_stay_on_their_segments_through_updates(self):
        self.build_streets()
        trip = "@50,8.00125 4"
        lines = [trip, "set road:2:3 200", trip, "set road:2:3 40", trip, f"{trip} delay:5:@49.9995,8.002",
                 f"{trip} @49.9995,8.002", "remove road:2:3", trip, "add road:2:3 400", trip]
        self.assertEqual(self.answers("live", "streets.h5", lines=lines)[0],
                         [17500, 25000, 13000, 13500, 101000, "unreachable", 40000])

    def test_an_update_takes_no_slow_down_and_no_point(self):
        self.build_streets()
        lines = ["remove slow:2:road:2:3", "set delay:2:road:2:3 7", "remove @50,8.0015", "2 3"]
        answers, messages = self.answers("live", "streets.h5", lines=lines, status=1)
        self.assertEqual(answers, [10000])
        self.assertRegex(messages, "line 1: slow: and delay:.*\n.*line 2: slow:.*\n.*line 3: @50,8.0015 is a point")

    def test_a_saved_map_keeps_its_shapes_names_and_bridges(self):
        self.build_streets()
        self.answers("live", "streets.h5", lines=["add node:0", "add road:0:3 5", "remove road:1:4", "save saved.h5"])
        self.assertEqual(self.answers("query", "saved.h5", lines=["@50.0004,8.0005 0"])[0], [15500])
        self.write("flood.csv", 'wkt\n"POLYGON ((8.0004 50.0003, 8.0006 50.0003, 8.0005 50.0005, 8.0004 50.0003))"\n')
        for options, answer in ([], "unreachable"), (["--spare", "bridges"], 10000):
            self.assertEqual(self.answers("query", "saved.h5", "--closed", "flood.csv", *options, lines=["1 2"])[0],
                             [answer])
        self.assertIn(b"Mill Lane", (self.folder / "saved.h5").read_bytes())

    def test_verify_reads_the_map_as_the_build_did(self):
        self.build_map(4)
        self.byway("build", "map.osm", "-o", "plain.h5", "--format-version", 1)
        for labels in "map.h5", "plain.h5":
            self.assertIn("1000 sampled answers agree", self.byway("verify", labels, "--graph", "map.osm").stdout)
        self.write("lawless.osm", (self.folder / "map.osm").read_text().replace('v="restriction"', 'v="route"'))
        self.assertIn("driving rules differ", self.byway("verify", "map.h5", "--graph", "lawless.osm", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
