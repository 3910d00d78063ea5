"""From a map to routes that a car may drive, against a search that shares nothing with the program."""

import math
import unittest
from decimal import Decimal

from driven_map import DrivenMap
from program import ProgramTest


class Driving(ProgramTest):
    def build(self, roads, *options, ranks=None):
        roads.write(self.folder / "map.osm")
        self.byway("build", "map.osm", "-o", "map.h5", *options, ranks=ranks)
        return self.info("map.h5")

    @staticmethod
    def closures(roads):
        """Terms of every kind, with the nodes that they close and the weights that they give to arcs."""
        draw = roads.random
        node = draw.choice(sorted(roads.nodes))
        road, arc, slow = draw.sample(sorted(roads.arcs), 3)
        way = draw.choice(sorted(roads.ways))
        weights = {slow: 3 * roads.arcs[slow], road: math.inf, road[::-1]: math.inf, arc: math.inf}
        weights.update({pair: math.inf for pair, its_way in roads.way_of.items() if its_way == way})
        terms = f"{node} road:{road[0]}:{road[1]} arc:{arc[0]}:{arc[1]} way:{way} slow:3:arc:{slow[0]}:{slow[1]}"
        return terms, {node}, weights

    def check_route(self, roads, answer, truth, weights):
        source, target, distance, route = answer.split("\t")
        if truth is None:
            return self.assertEqual(distance, "unreachable", answer)
        self.assertEqual(Decimal(distance) * 100, truth, answer)
        walk = tuple(map(int, route.split()))
        self.assertEqual((walk[0], walk[-1]), (int(source), int(target)))
        self.assertEqual(sum(weights.get(arc, roads.arcs[arc]) for arc in zip(walk, walk[1:])), truth, answer)
        self.assertTrue(all(roads.is_allowed(walk[:end]) for end in range(len(walk) + 1)), answer)

    def test_routes_obey_the_map_under_every_kind_of_closure(self):
        for seed in range(8):
            roads = DrivenMap(seed)
            self.build(roads, *(["--compact"] if seed % 4 == 3 else []))
            lines, truths = [], []
            for source in roads.random.sample(sorted(roads.nodes), 10):
                terms, closed, weights = self.closures(roads) if len(lines) % 3 else ("", (), {})
                found = roads.distances_from(source, closed, weights)
                for target in roads.random.sample(sorted(roads.nodes), 40):
                    lines.append(f"{source} {target} {terms}\n")
                    truths.append((found.get(target), weights))
            answers = self.byway("query", "map.h5", "--route", stdin="".join(lines)).stdout.splitlines()
            plain = self.byway("query", "map.h5", stdin="".join(lines)).stdout.splitlines()
            self.assertEqual(plain, [answer.rsplit("\t", 1)[0] for answer in answers])
            for answer, (truth, weights) in zip(answers, truths, strict=True):
                self.check_route(roads, answer, truth, weights)

    def test_the_digest_does_not_depend_on_the_ranks(self):
        roads = DrivenMap(1, side=14)
        self.assertEqual(self.build(roads)["digest"], self.build(roads, ranks=3)["digest"])

    def test_format_1_knows_no_rules(self):
        roads = DrivenMap(2)
        source = min(roads.nodes)
        obeying = roads.distances_from(source)
        self.assertEqual(self.build(roads)["format_version"], 2)
        self.assertEqual(self.build(roads, "--format-version", 1)["format_version"], 1)
        roads.bans, roads.onlys, roads.barriers = set(), {}, set()
        for _, tags in roads.ways.values():
            tags.pop("access", None)
        free = roads.distances_from(source)
        self.assertNotEqual(free, obeying)
        answers = self.byway("query", "map.h5", "--route", stdin="".join(f"{source} {t}\n" for t in roads.nodes))
        for answer, target in zip(answers.stdout.splitlines(), roads.nodes, strict=True):
            self.check_route(roads, answer, free.get(target), {})

    def test_other_graphs_are_folded_only_on_request(self):
        self.byway("generate", "road", "--vertices", 300, "-o", "roads.gr")
        for options, version in (([], 1), (["--fold"], 2), (["--format-version", 2], 2)):
            self.byway("build", "roads.gr", "-o", "roads.h5", *options)
            self.assertEqual(self.info("roads.h5")["format_version"], version)
        for options, cause in ((["--fold", "--format-version", 1], "needs format 2"),
                               (["--format-version", 3], "1 or 2"),
                               (["--fold", "--scheme", "tree"], "does not apply")):
            self.assertIn(cause, self.byway("build", "roads.gr", "-o", "no.h5", *options, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
