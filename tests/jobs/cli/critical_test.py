"""Rankings of roads, against closing every link in turn under a textbook Dijkstra."""

import csv
import heapq
import json
import math
import random
import sqlite3
import struct
import unittest
from collections import Counter
from contextlib import closing
from fractions import Fraction

from driven_map import DrivenMap
from program import ENVIRONMENT, HAS_GIS_PLUGIN, ProgramTest

MEASURES = "pairs_affected", "added_cost", "largest_detour", "pairs_cut_off", "demand_cut_off"
LAYOUTS = (1, None), (3, None), (1, 2), (2, 3), (1, 4)


def effect_of(changes):
    """The measures of a link, from each trip's (before, after, demand)."""
    cut_off = [demand for before, after, demand in changes if before < after == math.inf]
    detours = [(after - before, demand) for before, after, demand in changes if before < after < math.inf]
    return (len(detours) + len(cut_off), sum(added * demand for added, demand in detours),
            max((added for added, _ in detours), default=0), len(cut_off), sum(cut_off))


def effect_in(row):
    return tuple(Fraction(row[name]) for name in MEASURES)


def ends_in(row):
    return int(row["from"]), int(row["to"])


class Town:
    """A grid whose streets are chains, with dead ends, loops, parallel streets, ties and zero weights."""

    def __init__(self, seed, one_way=0.3, scale=1, side=5):
        self.random = draw = random.Random(seed)
        self.places = {v: (10 + v % side / 100, 60 + v // side / 100) for v in range(side * side)}
        self.edges = {}  # id -> (u, v, weight, weight back or -1)
        streets = [(v, w) for v in range(side * side) for w in (v + 1, v + side)
                   if w < side * side and (w == v + side or w % side) and draw.random() < 0.85]
        for v in draw.sample(range(side * side), side):
            streets.append((v, self.add_place(self.places[v][0] + 0.003, self.places[v][1] + 0.002)))
        for u, v in streets:
            steps = draw.choice((1, 1, 2, 3))
            inner = [self.add_place(*(a + (b - a) * i / steps for a, b in zip(self.places[u], self.places[v])))
                     for i in range(1, steps)]
            path, is_one_way = [u, *inner, v][::draw.choice((1, -1))], draw.random() < one_way
            for tail, head in zip(path, path[1:]):
                for _ in range(draw.choice((1,) * 7 + (2,))):
                    weight = draw.randrange(7) * scale
                    back = draw.randrange(7) * scale if draw.random() < one_way else weight
                    self.edges[len(self.edges) + 1] = tail, head, weight, -1 if is_one_way else back
        self.edges[len(self.edges) + 1] = streets[0][0], streets[0][0], 1, 1
        self.vertices = sorted({end for edge in self.edges.values() for end in edge[:2]})
        self.shut_edge, self.slow_edge, self.shut_vertex = None, None, None

    def add_place(self, lon, lat):
        self.places[len(self.places)] = lon, lat
        return len(self.places) - 1

    def close_some(self):
        self.shut_edge, self.slow_edge = self.random.sample(sorted(self.edges), 2)
        self.shut_vertex = self.random.choice(self.vertices)
        return f"edge:{self.shut_edge} slow:3:edge:{self.slow_edge} {self.shut_vertex}\n"

    def open_arcs(self, edges):
        for edge in edges:
            u, v, *weights = self.edges[edge]
            for tail, head, weight in zip((u, v), (v, u), weights):
                if weight >= 0 and edge != self.shut_edge and self.shut_vertex not in (u, v):
                    yield tail, head, weight * (3 if edge == self.slow_edge else 1)

    def search(self, sources, closed=()):
        leaving = {}
        for tail, head, weight in self.open_arcs(edge for edge in self.edges if edge not in closed):
            leaving.setdefault(tail, []).append((head, weight))
        found = {}
        for source in set(sources) - {self.shut_vertex}:
            queue = [(0, source)]
            while queue:
                distance, vertex = heapq.heappop(queue)
                if (source, vertex) not in found:
                    found[source, vertex] = distance
                    for head, weight in leaving.get(vertex, ()):
                        heapq.heappush(queue, (distance + weight, head))
        return lambda source, target: found.get((source, target), math.inf)

    def links(self, by):
        """The edges of each, by its id or its two ends."""
        links = {}
        for edge, (u, v, *_) in self.edges.items():
            if by == "edge" or u != v:
                links.setdefault(edge if by == "edge" else (min(u, v), max(u, v)), []).append(edge)
        return links

    def effects(self, trips, by):
        sources = [trip[0] for trip in trips]
        before, effects = self.search(sources), {}
        for link, edges in self.links(by).items():
            after = self.search(sources, edges)
            effects[link] = effect_of([(before(s, t), after(s, t), demand) for s, t, demand in trips])
        return {link: effect for link, effect in effects.items() if effect[0]}

    def trips(self):
        """A table, which shares its ends, and pairs that do not."""
        sources, targets = self.random.sample(self.vertices, 5), self.random.sample(self.vertices, 12)
        pairs = [(s, t) for s in sources for t in targets + sources[:2]]
        pairs += [self.random.choices(self.vertices, k=2) for _ in range(6)] + pairs[:2]
        return [(s, t, self.random.randrange(9)) for s, t in pairs]


class RankingTest(ProgramTest):
    def build_town(self, town, *flags):
        self.write("e.csv", "id,source,target,cost,reverse_cost\n" +
                   "".join(",".join(map(str, (edge, *row))) + "\n" for edge, row in town.edges.items()))
        self.write("n.csv", "id,lon,lat\n" +
                   "".join("{},{:.6f},{:.6f}\n".format(v, *town.places[v]) for v in town.vertices))
        self.byway("build", "e.csv", "--coords", "n.csv", "-o", "map.h5", *flags)

    def rank(self, trips, *flags, layout=(1, None), output="c.csv"):
        if trips is not None:
            self.write("p.csv", "origin,destination,demand\n" +
                       "".join('"{}","{}",{}\n'.format(*trip) for trip in trips))
            flags += "--pairs", "p.csv"
        self.messages = self.byway("critical", "map.h5", "-o", output, "--threads", layout[0], *flags,
                                   ranks=layout[1]).stderr
        if output.endswith(".csv"):
            with open(self.folder / output, newline="", encoding="utf-8") as file:
                return list(csv.DictReader(file))

    def assert_effects(self, rows, truth, by):
        found = {int(row["edge"]) if by == "edge" else ends_in(row): effect_in(row) for row in rows}
        self.assertEqual(found, truth)
        self.assertEqual(len(rows), len(truth))
        order = [(effect_in(row)[4], effect_in(row)[1]) for row in rows]
        self.assertEqual(order, sorted(order, reverse=True))

    def assert_own_detour(self, row, changes):
        changes = [change for change in changes if change[0] < math.inf]
        self.assertEqual(effect_in(row), effect_of([(*change, 1) for change in changes]), row)
        shown = tuple(Fraction(row[name]) if row[name] not in ("", None) else math.inf for name in ("before", "after"))
        worst = max((after - before for before, after in changes), default=None)
        self.assertIn(shown, [each for each in changes if each[1] - each[0] == worst] or [(math.inf, math.inf)])

    def check_points(self, draw, places, roads, terms, by, *flags):
        """The references cannot start between two vertices, so this has `query` close each link of `terms` in turn."""
        def point_on(road):
            share = draw.uniform(0.2, 0.8)
            return "@{1:.7f},{0:.7f}".format(*(a + (b - a) * share for a, b in zip(*map(places.get, road))))

        chosen = draw.sample(roads, 9)
        sources, targets = [[*map(point_on, part), part[-1][0]] for part in (chosen[:4], chosen[2:])]
        trips = [(s, t, 2) for s in sources for t in targets + sources[:1]]
        trips += [(*map(point_on, draw.choices(roads, k=2)), 3) for _ in range(8)]
        queries = "".join(f"{s} {t} {term}\n" for term in ["", *terms.values()] for s, t, _ in trips)
        lines = self.byway("query", "map.h5", *flags, stdin=queries).stdout.splitlines()
        words = [line.split("\t")[-1] for line in lines]
        answers = [math.inf if word == "unreachable" else Fraction(word) for word in words]
        truth = {link: effect_of(list(zip(answers, answers[k * len(trips):], [trip[2] for trip in trips])))
                 for k, link in enumerate(terms, 1)}
        truth = {link: effect for link, effect in truth.items() if effect[0]}
        self.assertGreater(sum(effect[3] > 0 for effect in truth.values()), 2)
        self.assert_effects(self.rank(trips, "--by", by, *flags), truth, by)

    def stretches(self, trips, places, *flags):
        """Each one's columns, and the vertices at the corners of its line."""
        self.rank(trips, "--by", "stretch", *flags, output="c.geojson")
        vertex_at = {(round(lon, 5), round(lat, 5)): v for v, (lon, lat) in places.items()}
        for feature in json.loads((self.folder / "c.geojson").read_text(), parse_float=Fraction)["features"]:
            row = feature["properties"]
            path = [min(vertex_at.items(), key=lambda item: math.dist(item[0], corner))[1]
                    for corner in feature["geometry"]["coordinates"]]
            self.assertEqual((path[0], path[-1], path[1], len(path) - 1),
                             (*ends_in(row), int(row["next"]), row["segments"]))
            yield row, path


def roads_along(path):
    return [(min(step), max(step)) for step in zip(path, path[1:])]


class WithTrips(RankingTest):
    def test_each_effect_equals_dijkstra_on_any_graph_and_layout(self):
        kinds = [{}, {"one_way": 0}, {"one_way": 0.6}, {"scale": 10 ** 10}, {"one_way": 0, "scale": 10 ** 10}]
        for seed, (kind, layout) in enumerate(zip(kinds * 2, LAYOUTS + ((1, None),) * 5)):
            town = Town(seed, **kind)
            self.build_town(town, *["--compact"] * (seed == 5), *["--fold"] * (seed == 7))
            self.write("closed.txt", town.close_some() if seed % 2 == 0 else "")
            trips = town.trips()
            for by in "road", "edge":
                with self.subTest(seed=seed, by=by):
                    truth = town.effects(trips, by)
                    self.assertGreater(len(truth), 10)
                    rows = self.rank(trips, "--by", by, "--closed", "closed.txt",
                                     layout=layout if by == "road" else (2, None))
                    self.assert_effects(rows, truth, by)

    def test_trips_between_points_share_trees_on_a_folded_network_without_rules(self):
        for seed in range(8):
            town = Town(seed, one_way=seed % 2 * 0.3, scale=1 + seed // 4 * 999)
            self.build_town(town, "--fold")
            self.write("closed.txt", town.close_some())
            by, roads = ("road", "edge")[seed // 2 % 2], sorted(town.links("road"))
            terms = {link: f"edge:{link}" if by == "edge" else "road:{}:{}".format(*link) for link in town.links(by)}
            with self.subTest(seed=seed):
                self.check_points(town.random, town.places, roads, terms, by, "--closed", "closed.txt")

    def test_parallel_streets_are_one_road_but_two_edges(self):
        self.write("e.csv", "id,source,target,cost,reverse_cost\n7,1,2,50,50\n8,1,2,80,80\n")
        self.byway("build", "e.csv", "-o", "map.h5")
        self.rank([(1, 2, 4)])
        self.assertEqual((self.folder / "c.csv").read_text(),
                         "rank,from,to," + ",".join(MEASURES) + "\n1,1,2,1,0,0,1,4\n")
        self.assert_effects(self.rank([(1, 2, 4)], "--by", "edge", "--stats"), {7: (1, 120, 30, 0, 0)}, "edge")
        stats = json.loads(self.messages.splitlines()[-1])
        self.assertEqual((stats["pairs"], stats["rows"]), (1, 1))
        self.assertGreater(stats["seconds"], 0)

    def test_stretches_are_the_longest_runs_of_roads_with_one_effect(self):
        for seed in 1, 2:
            town = Town(seed)
            self.build_town(town)
            trips = town.trips()[::5]
            truth = town.effects(trips, "road")
            meeting = Counter((end, effect) for road, effect in truth.items() for end in road)
            covered = []
            for row, path in self.stretches(trips, town.places):
                covered += roads_along(path)
                self.assertEqual({truth[road] for road in roads_along(path)}, {effect_in(row)})
                self.assertEqual([meeting[v, effect_in(row)] == 2 for v in path],
                                 [path[0] == path[-1]] + [True] * (len(path) - 2) + [path[0] == path[-1]])
            self.assertEqual(sorted(covered), sorted(truth))


class WithoutTrips(RankingTest):
    def test_every_open_link_gets_the_detour_between_its_ends(self):
        for seed, layout in enumerate(LAYOUTS[::2]):
            town = Town(seed, side=9 if layout[1] else 5)
            self.build_town(town, *["--fold"] * (seed == 1))
            self.write("closed.txt", town.close_some())
            before = town.search(town.vertices)
            for by in "road", "edge":
                links = {link: edges for link, edges in town.links(by).items() if any(town.open_arcs(edges))}
                rows = self.rank(None, "--by", by, "--closed", "closed.txt",
                                 layout=layout if by == "edge" else (2, None))
                for row in rows:
                    edges = links.pop(int(row["edge"]) if by == "edge" else ends_in(row))
                    trips = {arc[:2] for arc in town.open_arcs(edges)}
                    after = town.search([trip[0] for trip in trips], edges)
                    self.assert_own_detour(row, [(before(*trip), after(*trip)) for trip in trips])
                self.assertEqual(links, {})

    def test_a_stretch_runs_from_junction_to_junction(self):
        town = Town(3)
        self.build_town(town)
        roads, before, covered = town.links("road"), town.search(town.vertices), []
        arcs = {arc[:2] for arc in town.open_arcs(town.edges)}
        neighbours = {v: [sum(road) - v for road in roads if v in road] for v in town.vertices}

        def is_passed(v):
            ends = neighbours[v]
            return len(ends) == 2 and all(((a, v) in arcs) == ((v, b) in arcs) for a, b in (ends, ends[::-1]))

        for row, path in self.stretches(None, town.places):
            covered += roads_along(path)
            self.assertEqual(list(map(is_passed, path)), [False] + [True] * (len(path) - 2) + [False])
            after = town.search(ends_in(row), [edge for road in roads_along(path) for edge in roads[road]])
            trips = [(way[0], way[-1]) for way in (path, path[::-1]) if tuple(way[:2]) in arcs]
            self.assert_own_detour(row, [(before(*trip), after(*trip)) for trip in trips])
        self.assertEqual(sorted(covered), sorted(roads))


class OnDrivenMaps(RankingTest):
    def build_map(self, seed, side=4):
        town = DrivenMap(seed, side)
        town.write(self.folder / "map.osm")
        self.byway("build", "map.osm", "--weight", "distance", "-o", "map.h5")
        return town, sorted({(min(arc), max(arc)) for arc in town.arcs})

    @staticmethod
    def metres_from(town, source, weights, closed=()):
        shut = {arc: math.inf for road in closed for arc in (road, road[::-1])}
        found = town.distances_from(source, weights={**weights, **shut})
        return lambda target: Fraction(found[target], 100) if target in found else math.inf

    def test_each_effect_obeys_the_turns(self):
        for seed, layout in enumerate(LAYOUTS[::2] + LAYOUTS[:1] * 3):
            town, roads = self.build_map(seed)
            shut, slow = town.random.sample(roads, 2)
            self.write("closed.txt", "road:{}:{} slow:2:road:{}:{}".format(*shut, *slow))
            weights = {arc: 2 * town.arcs[arc] for arc in (slow, slow[::-1]) if arc in town.arcs}
            sources = town.random.sample(sorted(town.nodes), 4)
            before = {s: self.metres_from(town, s, weights, [shut]) for s in sources}
            trips = [(s, t, town.random.randrange(1, 9)) for s in sources for t in town.nodes]
            truth = {}
            for road in roads:
                after = {s: self.metres_from(town, s, weights, [shut, road]) for s in sources}
                truth[road] = effect_of([(before[s](t), after[s](t), demand) for s, t, demand in trips])
            with self.subTest(seed=seed):
                self.assert_effects(self.rank(trips, "--closed", "closed.txt", layout=layout),
                                    {road: effect for road, effect in truth.items() if effect[0]}, "road")

    def test_trips_between_points_count_their_first_and_last_segments(self):
        for seed in 1, 2:
            town, roads = self.build_map(seed)
            places = {node: place[::-1] for node, place in town.nodes.items()}
            self.check_points(town.random, places, roads, {road: "road:{}:{}".format(*road) for road in roads}, "road")

    def test_a_dead_end_counts_once_for_a_trip_that_turns_round_in_it(self):
        # No left turn from 1 over 2 to 6. So the trip goes on to 4, which is a junction only for the dead end to 5.
        places = {1: (0, 0), 2: (0, 1), 3: (0, 2), 4: (0, 3), 5: (1, 3), 6: (-1, 1), 7: (0, 4), 8: (0, 5)}
        ways = {1: ("Main", 1, 2), 2: ("Main", 2, 3, 4), 3: ("Side", 4, 5), 4: ("Left", 2, 6), 5: ("Far", 4, 7, 8)}
        self.write("map.osm", '<osm version="0.6">' + "".join(
            f'<node id="{v}" lat="{y / 1000}" lon="{x / 1000}"/>' for v, (x, y) in places.items()) + "".join(
            f'<way id="{way}">' + "".join(f'<nd ref="{v}"/>' for v in nodes) +
            f'<tag k="highway" v="residential"/><tag k="name" v="{name}"/></way>'
            for way, (name, *nodes) in ways.items()) +
            '<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/>'
            '<member type="way" ref="4" role="to"/><tag k="type" v="restriction"/>'
            '<tag k="restriction" v="no_left_turn"/></relation></osm>')
        self.byway("build", "map.osm", "--weight", "distance", "-o", "map.h5")
        lost = 1, 0, 0, 1, 3
        self.assert_effects(self.rank([(1, 6, 3)]), {road: lost for road in ((1, 2), (2, 3), (3, 4), (2, 6))}, "road")
        rows = self.rank([(1, 8, 3)], "--by", "stretch")
        self.assertEqual([[row[name] for name in ("from", "to", "name", "ways", "segments", "metres")] for row in rows],
                         [["1", "8", "Main; Far", "1 2 5", "5", "556"]])

    def test_every_road_gets_its_own_detour_as_a_car_drives_it(self):
        for seed in 1, 2, 3:
            town, roads = self.build_map(seed)
            rows = self.rank(None)
            self.assertEqual(sorted(map(ends_in, rows)), roads)
            for row in rows:
                road = ends_in(row)
                self.assertEqual(row["name"], f"Street {town.way_of[road]}")
                self.assert_own_detour(row, [tuple(self.metres_from(town, s, {}, shut)(t) for shut in ([], [road]))
                                             for s, t in (road, road[::-1]) if (s, t) in town.arcs])


class Outputs(RankingTest):
    def test_a_geopackage_has_the_rows_of_the_csv_with_their_types_and_lines(self):
        town = Town(1)
        self.build_town(town)
        rows = self.rank(None, "--by", "edge")
        result = self.byway("critical", "map.h5", "-o", "c.gpkg", status=1,
                            env={**ENVIRONMENT, "BYWAY_GIS_PLUGIN": "absent.so"})
        self.assertIn("needs the GIS plug-in", result.stderr)
        if not HAS_GIS_PLUGIN:
            self.skipTest("built without the GIS plug-in")
        self.write("c.gpkg", "old")
        log = self.write("c.gpkg-wal", "")
        self.assertIn("has it open", self.byway("critical", "map.h5", "-o", "c.gpkg", status=1).stderr)
        self.assertEqual((self.folder / "c.gpkg").read_text(), "old")
        log.unlink()
        self.rank(None, "--by", "edge", output="c.gpkg")
        self.assertEqual([path.name for path in self.folder.glob("c.gpkg*")], ["c.gpkg"])
        with closing(sqlite3.connect(self.folder / "c.gpkg")) as package:
            self.assertEqual(package.execute("select geometry_type_name, srs_id from gpkg_geometry_columns").fetchall(),
                             [("LINESTRING", 4326)])
            features = package.execute('select geom, rank, edge, largest_detour, after from critical').fetchall()
        self.assertEqual([feature[1:] for feature in features],
                         [(int(row["rank"]), row["edge"], float(row["largest_detour"]),
                           float(row["after"]) if row["after"] else None) for row in rows])
        for (geometry, *_), row in zip(features, rows):
            corners = [degrees for end in ends_in(row) for degrees in town.places[end]]
            self.assertLess(math.dist(struct.unpack("<4d", geometry[-32:]), corners), 2e-6)

    def test_wrong_usage_is_named(self):
        self.write("e.csv", "u,v,length\n1,2,3\n")
        self.byway("build", "e.csv", "-o", "map.h5")
        for flags, status, cause in [(("--by", "way", "-o", "c.csv"), 2, "road, edge or stretch"),
                                     (("--demand-column", "n", "-o", "c.csv"), 2, "need --pairs"),
                                     (("-o", "c.gpkg"), 1, "needs coordinates")]:
            self.assertIn(cause, self.byway("critical", "map.h5", *flags, status=status).stderr)


if __name__ == "__main__":
    unittest.main()
