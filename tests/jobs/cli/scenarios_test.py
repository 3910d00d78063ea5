"""`study` and `access`, against searches that share nothing with the program."""

import csv
import json
import math
import random
import subprocess
import unittest
from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal

import h5py
import pandas
from driven_map import DrivenMap
from program import ProgramTest
from road_map import RoadMap

LOSS = ["pairs_affected", "added_cost", "largest_detour", "pairs_cut_off", "demand_cut_off"]
ACCESS = ["place", "facility_before", "before", "facility_after", "after"]

#  1 - 2 - 3 - 4, with a way round 2 through 5, and a street from 6 that only leads to 7.
TOWN = "from,to,weight\n6,7,1\n" + "".join(
    f"{u},{v},{w}\n{v},{u},{w}\n" for u, v, w in [(1, 2, 10), (2, 3, 10), (3, 4, 10), (1, 5, 20), (5, 3, 20)])
TOWN_NODES = "id,x,y\n1,0,0\n2,1000,0\n3,2000,0\n4,3000,0\n5,1000,1000\n6,0,3000\n7,1000,3000\n"


def slowed(weight, factor):
    return int((weight * Decimal(factor)).quantize(1, ROUND_HALF_UP))


class Directed:
    """A graph with one-way, parallel and weightless arcs. Closures are (term, what it does)."""

    def __init__(self, test, seed):
        self.roads = RoadMap.awkward([str(number) for number in range(1, 61)], seed)
        self.vertices = sorted(self.roads.vertices, key=int)
        test.byway("build", test.write("roads.csv", self.roads.as_table()), "-o", "labels.h5")

    def closure(self, draw):
        edge, tail, head, _ = draw.choice(self.roads.arcs)
        return draw.choice([head, f"road:{tail}:{head}", f"arc:{tail}:{head}", f"edge:{edge}", f"slow:2.5:edge:{edge}"])

    def distances_from(self, source, closures):
        arcs = [arc._replace(weight=slowed(arc.weight, "2.5")) if f"slow:2.5:edge:{arc.edge}" in closures else arc
                for arc in self.roads.arcs]
        return {vertex: found[0] for vertex, found in RoadMap(arcs).routes(source, closures).items()}


class Folded:
    """A map with turn restrictions, bollards and streets for residents."""

    def __init__(self, test, seed):
        self.map = DrivenMap(seed, side=5)
        self.vertices = [str(node) for node in sorted(self.map.nodes)]
        self.map.write(test.folder / "map.osm")
        test.byway("build", "map.osm", "--weight", "distance", "-o", "labels.h5")

    def closure(self, draw):
        tail, head = draw.choice(sorted(self.map.arcs))
        return draw.choice([str(head), f"road:{tail}:{head}", f"arc:{tail}:{head}", f"slow:2.5:arc:{tail}:{head}"])

    def weights(self, closures):
        return {(u, v): math.inf if {f"arc:{u}:{v}", f"road:{u}:{v}", f"road:{v}:{u}"} & set(closures) else
                slowed(weight, "2.5") if f"slow:2.5:arc:{u}:{v}" in closures else weight
                for (u, v), weight in self.map.arcs.items()}

    def distances_from(self, source, closures):
        nodes = {int(term) for term in closures if term.isdigit()}
        found = self.map.distances_from(int(source), nodes, self.weights(closures))
        return {str(node): Decimal(centimetres) / 100 for node, centimetres in found.items()}


def lengths(network, pairs, closures):
    found = {source: network.distances_from(source, closures) for source in {pair[0] for pair in pairs}}
    return [found[source].get(target, math.inf) for source, target, *_ in pairs]


def loss_of(pairs, before, after):
    changes = [(pair[2], old, new) for pair, old, new in zip(pairs, before, after) if old != new]
    detours = [(demand, new - old) for demand, old, new in changes if new != math.inf]
    cut_off = [demand for demand, _, new in changes if new == math.inf]
    return [len(changes), sum(demand * detour for demand, detour in detours),
            max((detour for _, detour in detours), default=0), len(cut_off), sum(cut_off)]


class Case(ProgramTest):
    def rows(self, name="out.csv"):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def lines(self, name, words):
        return self.write(name, "".join(f"{word}\n" for word in words))

    def build_town(self, *options):
        self.byway("build", self.write("town.csv", TOWN), "--coords", self.write("nodes.csv", TOWN_NODES), "-o",
                   "labels.h5", *options)

    def run_with_stats(self, *arguments, **options):
        result = self.byway(*arguments, "--stats", **options)
        return json.loads(result.stderr.splitlines()[-1])

    def assert_refused(self, cause, *arguments, status=2):
        self.assertIn(cause, self.byway(*arguments, status=status).stderr)
        self.assertEqual(list(self.folder.glob("out*")), [])


class Study(Case):
    STUDY = ["study", "labels.h5", "--scenarios", "scenarios.csv"]

    def write_scenarios(self, network, draw, count):
        """Their rows are shuffled. Returns them in order of first mention."""
        rows = [(f"flood {number}", network.closure(draw)) for number in range(count)
                for _ in range(draw.choice([1, 2, 3, 12]))]
        draw.shuffle(rows)
        self.lines("scenarios.csv", ["scenario,closure", *map(",".join, rows)])
        scenarios = defaultdict(list)
        for name, closure in rows:
            scenarios[name].append(closure)
        return scenarios

    def check(self, network, scenarios, pairs, shared, *options):
        before = lengths(network, pairs, shared)
        after = [lengths(network, pairs, shared + closures) for closures in scenarios.values()]
        self.byway(*self.STUDY, *options, "-o", "out.csv")
        rows = self.rows()
        self.assertEqual(list(rows[0])[:6], ["scenario", *LOSS])
        self.assertEqual([[row["scenario"], *(Decimal(row[column]) for column in LOSS)] for row in rows],
                         [[name, *loss_of(pairs, before, new)] for name, new in zip(scenarios, after)])
        self.assertTrue(all(any(row[column] != "0" for row in rows) for column in LOSS))

        self.byway(*self.STUDY, *options, "--changed-pairs", "-o", "out.h5")
        with h5py.File(self.folder / "out.h5") as file:
            self.assertEqual(list(file["scenario"].asstr()), list(scenarios))
            for column in LOSS:
                self.assertEqual(list(file[column]), [float(row[column]) for row in rows])
            changes = {name: column[:] for name, column in file["changes"].items()}
            if "pair" in changes:
                ends = [file["pairs"][end].asstr()[:][changes["pair"]] for end in ("origin", "destination")]
            else:
                ends = [file[end + "s"].asstr()[:][changes[end]] for end in ("source", "target")]
        self.assertEqual(list(zip(changes["scenario"], *ends, changes["before"], changes["after"])),
                         [(number, *pair[:2], float(old), float(new)) for number, row in enumerate(after)
                          for pair, old, new in zip(pairs, before, row) if old != new])

    def test_pairs_and_tables_agree_with_dijkstra(self):
        for kind, seed in (Directed, 1), (Directed, 2), (Folded, 3), (Folded, 4):
            with self.subTest(kind=kind.__name__, seed=seed):
                network, draw = kind(self, seed), random.Random(seed)
                scenarios = self.write_scenarios(network, draw, 12)
                shared = [network.closure(draw) for _ in range(3 * (seed % 2))]
                options = ["--closed", self.lines("closed.txt", shared)] if shared else []
                sources, targets = draw.sample(network.vertices, 8), draw.choices(network.vertices, k=40)
                self.check(network, scenarios, [(s, t, 1) for s in sources for t in targets], shared, *options,
                           "--sources", self.lines("sources.txt", sources), "--targets", self.lines("to.txt", targets))
                # Few pairs are asked one by one, and many as a table.
                for count in 20, 700:
                    pairs = [(draw.choice(sources), draw.choice(targets), Decimal(draw.randrange(900)) / 100)
                             for _ in range(count)]
                    self.lines("pairs.csv", ["origin,destination,demand", *("%s,%s,%s" % pair for pair in pairs)])
                    self.check(network, scenarios, pairs, shared, *options, "--pairs", "pairs.csv")

    def test_every_layout_writes_the_same_bytes(self):
        for kind, layouts in (Directed, [(None, 3), (2, 1), (4, 1)]), (Folded, [(3, 2)]):
            network = kind(self, 5)
            self.write_scenarios(network, random.Random(5), 150)
            places = self.lines("places.txt", network.vertices[:30])
            arguments = [*self.STUDY, "--sources", places, "--targets", places, "--changed-pairs", "--threads"]
            self.byway(*arguments, 1, "-o", "alone.h5")
            with h5py.File(self.folder / "alone.h5") as file:
                self.assertEqual(len(file["changes/after"]), sum(file["pairs_affected"]))
                self.assertIsNotNone(file["changes/after"].chunks)
            for ranks, threads in layouts:
                self.byway(*arguments, threads, "-o", "out.h5", ranks=ranks)
                self.assertTrue((self.folder / "out.h5").read_bytes() == (self.folder / "alone.h5").read_bytes(), ranks)

    def test_probabilities_give_expected_values_and_flooded_ends_are_told_apart(self):
        self.build_town()
        self.write("pairs.csv", "origin,destination,demand\n1,4,2.5\n1,2,1\n1,6,100\n")
        self.write("scenarios.csv", "scenario,closure,probability\nlow,road:2:3,0.1\nhigh,3,0.01\nhigh,2,0.01\n")
        expected = {"total_probability": 0.11, "expected_pairs_affected": 0.12, "expected_added_cost": 5,
                    "expected_pairs_cut_off": 0.02, "expected_demand_cut_off": 0.035}
        stats = self.run_with_stats(*self.STUDY, "--pairs", "pairs.csv", "-o", "out.csv")
        self.assertEqual({name: stats[name] for name in expected}, expected)
        self.assertEqual((stats["scenarios"], stats["pairs"]), (2, 3))
        self.assertGreater(stats["seconds"], 0)
        table = pandas.read_csv(self.folder / "out.csv", index_col="scenario")
        self.assertEqual(list(table.columns[5:]), ["pairs_flooded", "demand_flooded", "probability",
                                                   "expected_added_cost", "expected_demand_cut_off"])
        self.assertEqual(table.values.tolist(),
                         [[1, 50, 20, 0, 0, 0, 0, 0.1, 5, 0], [2, 0, 0, 2, 3.5, 1, 1, 0.01, 0, 0.035]])
        said = self.byway(*self.STUDY, "--pairs", "pairs.csv", "-o", "out.h5").stderr
        self.assertIn("expected added cost: 5\n", said)
        self.assertIn("count for no scenario: 1\n", said)
        with h5py.File(self.folder / "out.h5") as file:
            self.assertEqual({name: file.attrs[name] for name in expected}, expected)

    def test_a_point_may_move_to_an_open_road_in_each_scenario(self):
        self.build_town()
        self.write("scenarios.csv", "scenario,closure\ndry,5\nwet,2\n")
        self.write("from.csv", "x,y\n900,0\n")
        self.write("to.csv", "x,y\n3000,0\n")
        self.write("pairs.csv", "origin_x,origin_y,destination_x,destination_y\n900,0,3000,0\n")
        for trips in ["--pairs", "pairs.csv"], ["--sources", "from.csv", "--targets", "to.csv"]:
            for options, ranks, change in ([], None, [1, 20, math.inf]), (["--snap-open"], 2, [1, 30, 50]):
                self.byway(*self.STUDY, *trips, *options, "--changed-pairs", "-o", "out.h5", ranks=ranks)
                with h5py.File(self.folder / "out.h5") as file:
                    self.assertEqual([x for name in ("scenario", "before", "after") for x in file["changes"][name]],
                                     change)

    def test_a_folder_has_a_scenario_in_each_file(self):
        self.build_town()
        (self.folder / "floods").mkdir()
        self.write("floods/a.txt", "delay:5:road:1:2\n")
        self.write("floods/b.txt", "5\n")
        arguments = ["study", "labels.h5", "--scenarios", "floods", "--pairs", self.write("pairs.txt", "1 4\n")]
        self.byway(*arguments, "--changed-pairs", "-o", "out.h5")
        with h5py.File(self.folder / "out.h5") as file:
            self.assertEqual(list(zip(file["scenario"].asstr(), file["added_cost"])), [("a", 5), ("b", 0)])
        self.assertIn("each file is a scenario", self.byway(*arguments, "-o", "floods/out.csv", status=2).stderr)

    def test_bad_input_is_named_and_nothing_is_left(self):
        self.build_town()
        pairs = ["--pairs", self.write("pairs.txt", "1 4\n")]
        self.write("scenarios.csv", "scenario,closure\nfine,2\nslip,99\n")
        self.assert_refused("slip", *self.STUDY, *pairs, "-o", "out.csv", status=1)
        self.assert_refused("either --pairs", *self.STUDY, "-o", "out.csv")
        self.assert_refused("either --pairs", *self.STUDY, "--sources", "pairs.txt", "-o", "out.csv")
        self.assert_refused("either --pairs", *self.STUDY, *pairs, "--targets", "pairs.txt", "-o", "out.csv")
        self.assert_refused(".h5", *self.STUDY, *pairs, "--changed-pairs", "-o", "out.csv")
        self.assertIn("scenarios.csv", self.byway(*self.STUDY, *pairs, "-o", "scenarios.csv", status=1).stderr)

        self.byway("build", self.write("path.gr", "p tw 4 3\n1 2\n2 3\n3 4\n"), "--scheme", "tree", "-o", "labels.h5")
        self.write("scenarios.csv", "scenario,closure\nfine,2\none way,arc:1:2\n")
        self.assert_refused("one way", *self.STUDY, *pairs, "-o", "out.csv", status=1)
        self.byway("build", "path.gr", "--scheme", "planar", "-o", "labels.h5")
        self.assert_refused("exact", *self.STUDY, *pairs, "-o", "out.csv", status=1)


class Access(Case):
    ACCESS = ["access", "labels.h5", "--facilities", "facilities.txt"]

    def test_nearest_facilities_agree_with_dijkstra(self):
        for kind, seed in (Directed, 1), (Directed, 2), (Folded, 3), (Folded, 4):
            network, draw = kind(self, seed), random.Random(seed)
            closures = [network.closure(draw) for _ in range(14)]
            facilities, places = draw.sample(network.vertices, seed), draw.choices(network.vertices, k=25)
            self.lines("facilities.txt", facilities)
            tables = [{source: network.distances_from(source, closed) for source in network.vertices}
                      for closed in ([], closures)]
            for leaves, listed in (False, False), (False, True), (True, False), (True, True):
                with self.subTest(kind=kind.__name__, seed=seed, leaves=leaves, listed=listed):
                    def nearest(table, place):
                        found = [(table[f].get(place) if leaves else table[place].get(f), f) for f in facilities]
                        return min([pair for pair in found if pair[0] is not None], key=lambda pair: pair[0],
                                   default=(None, ""))

                    self.byway(*self.ACCESS, "--closed", self.lines("closed.txt", closures), "-o", "out.csv",
                               *["--from-facility"] * leaves, *["--places", self.lines("places.txt", places)] * listed,
                               ranks=2 if (seed, leaves, listed) == (4, True, True) else None)
                    rows = self.rows()
                    self.assertEqual(list(rows[0])[:5], ACCESS)
                    self.assertEqual(
                        [(row["place"], *((Decimal(row[when]) if row[when] else None, row["facility_" + when])
                                          for when in ("before", "after"))) for row in rows],
                        [(place, *(nearest(table, place) for table in tables))
                         for place in (places if listed else network.vertices)])

    def town_with_people(self):
        self.build_town()
        self.lines("facilities.txt", [1])
        self.write("places.csv", "name,node,population\nMill,2,10.5\nFord,3,200\nEnd,4,3000\nHill,5,40\nIsle,7,5\n")
        return [*self.ACCESS, "--places", "places.csv", "--closed", self.write("closed.txt", "2 road:3:4\n")]

    def test_the_population_is_summed_up_by_what_happens_to_it(self):
        arguments = self.town_with_people()
        self.write("closed.txt", "2 arc:4:3\n")
        stats = self.run_with_stats(*arguments, "--within", "20.9", "-o", "out.csv")
        expected = {"places": 5, "population": 3255.5, "population_flooded": 10.5, "population_delayed": 200,
                    "population_cut_off": 3000, "population_unreachable": 5, "population_within_before": 250.5,
                    "population_within_after": 40, "added_cost": 4000, "largest_delay": 20}
        self.assertEqual({name: stats[name] for name in expected}, expected)
        table = pandas.read_csv(self.folder / "out.csv")
        self.assertEqual(list(table.status), ["flooded", "delayed", "cut_off", "unchanged", "unreachable"])
        self.assertEqual(list(table.delay.fillna(-1)), [-1, 20, -1, 0, -1])
        self.assertEqual((list(table.within_before), list(table.x)), ([1, 1, 0, 1, 0], [1000, 2000, 3000, 1000, 1000]))
        self.assertEqual((table.before.dtype, table.after.dtype), (float, float))

        self.assertIn("cut off: 1 place, population 3000\n", self.byway(*arguments, "-o", "out.h5").stderr)
        with h5py.File(self.folder / "out.h5") as file:
            self.assertEqual(list(file["after"]), [math.inf, 40, math.inf, 20, math.inf])
            self.assertEqual(list(file["facility_after"].asstr()), ["", "1", "", "1", ""])
            self.assertEqual(file.attrs["population_cut_off"], 3000)

    def features(self, name, layer=None):
        if layer:
            convert = ["ogr2ogr", "-f", "GeoJSON", "/vsistdout/", self.folder / name, layer]
            return json.loads(subprocess.run(convert, capture_output=True, check=True).stdout)["features"]
        return json.loads((self.folder / name).read_text())["features"]

    def test_maps_hold_places_as_points_and_roads_as_lines(self):
        self.byway("build", self.write("map.osm", """<osm version="0.6">
            <node id="1" lat="50" lon="8"/><node id="2" lat="50.001" lon="8"/><node id="3" lat="50.002" lon="8"/>
            <way id="9"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/>
            <tag k="name" v="High Street"/></way></osm>"""), "--weight", "distance", "-o", "labels.h5")
        self.write("facilities.txt", "name,lat,lon\nClinic,50.0005,8\n")
        arguments = [*self.ACCESS, "--places", self.write("places.csv", "name,lat,lon\nFarm,50.0015,8.0001\n"),
                     "--closed", self.write("closed.txt", "road:2:3\n")]
        self.byway(*arguments, "-o", "out.geojson")
        self.byway(*arguments, "--within", "83.4", "-o", "out.gpkg")
        for [place] in self.features("out.geojson"), self.features("out.gpkg", "places"):
            self.assertEqual(place["geometry"]["coordinates"], [8.0001, 50.0015])
            self.assertEqual([place["properties"][column] for column in [*ACCESS, "status"]],
                             ["Farm", "Clinic", 111.2, None, None, "flooded"])
        self.byway(*arguments, "--within", "83.4", "-o", "out.geojson")
        for roads in self.features("out.geojson"), self.features("out.gpkg", "roads"):
            self.assertEqual([(road["properties"]["status"], road["properties"]["street"],
                               [round(lat, 6) for _, lat in road["geometry"]["coordinates"]]) for road in roads],
                             [("kept", "High Street", [50, 50.001]), ("lost", "High Street", [50.001, 50.00125])])

    def test_a_road_is_reached_as_far_as_the_limit_lasts(self):
        self.byway(*self.town_with_people(), "--within", 25, "--roads", "roads.csv", "-o", "out.csv")
        self.assertEqual([[road[key] for key in ("from", "to", "start", "end", "status")]
                          for road in self.rows("roads.csv")],
                         [["1", "2", "0", "1", "kept"], ["1", "5", "0", "1", "kept"], ["2", "3", "0", "1", "lost"],
                          ["3", "4", "0", "0.5", "lost"], ["3", "5", "0", "0.25", "lost"],
                          ["3", "5", "0.75", "1", "kept"]])
        self.assertEqual(self.rows("roads.csv")[3]["geometry"], "LINESTRING (2000 0,2500 0)")

    def test_roads_reached_agree_with_queries_from_points_on_them(self):
        """With turn restrictions, the distances of a segment's ends do not settle those between them."""
        for seed, leaves in (1, False), (2, True), (3, False), (4, True):
            network, draw = Folded(self, seed), random.Random(seed)
            closed = ["--closed", self.lines("closed.txt", [network.closure(draw) for _ in range(8)])]
            self.lines("facilities.txt", draw.sample(network.vertices, 2))
            samples = [(u, v, share) for u, v in network.map.way_of if u < v for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
            self.lines("places.txt", ["@%.9f,%.9f" % tuple(a + (b - a) * share for a, b in zip(
                network.map.nodes[u], network.map.nodes[v])) for u, v, share in samples])
            self.byway(*self.ACCESS, *closed, *["--from-facility"] * leaves, "--places", "places.txt", "--snap-scraps",
                       "--within", 500, "--roads", "roads.csv", "-o", "out.csv")
            roads = defaultdict(list)
            for road in self.rows("roads.csv"):
                roads[int(road["from"]), int(road["to"])].append(road)
            seen = set()
            for (u, v, share), place in zip(samples, self.rows(), strict=True):
                status = [road["status"] for ends, at in (((u, v), share), ((v, u), 1 - share)) for road in roads[ends]
                          if float(road["start"]) < at < float(road["end"])]
                before, after = (float(place[when] or "inf") for when in ("before", "after"))
                if min(abs(before - 500), abs(after - 500)) > 0.1:
                    self.assertEqual(status, ["kept"] if after < 500 else ["lost"] if before < 500 else [], place)
                    seen.add(tuple(status))
            self.assertEqual(len(seen), 3)

    def test_bad_options_are_refused(self):
        arguments = self.town_with_people()
        for limit in "-1", "5min", "nan":
            self.assert_refused("--within takes", *arguments, f"--within={limit}", "-o", "out.csv")
        self.assert_refused("needs --within", *arguments, "--roads", "out.gpkg", "-o", "out.csv")
        self.assert_refused("same file", *arguments, "--within", 5, "--roads", "./out.csv", "-o", "out.csv")
        self.assert_refused("need --places", *self.ACCESS, "--population-column", "people", "-o", "out.csv")
        self.byway("build", "town.csv", "-o", "labels.h5")
        self.assert_refused("coordinates", *arguments, "-o", "out.geojson", status=1)


if __name__ == "__main__":
    unittest.main()
