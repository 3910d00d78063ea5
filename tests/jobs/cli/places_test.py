"""Points on roads, the lines of routes, and the forms of a matrix, against brute force in Python."""

import csv
import heapq
import json
import math
import random
import re
import unittest
from collections import namedtuple

import h5py
import pandas
from program import ProgramTest

METRES_IN_DEGREE = 6371008.8 * math.pi / 180

# `onward` and `back` are arcs, as (edge id, weight), or None.
Street = namedtuple("Street", "tail head line onward back")
Foot = namedtuple("Foot", "gap street share position")


def offset(origin, point):
    """In metres to the east and the north."""
    east = (point[0] - origin[0] + 180) % 360 - 180
    return east * METRES_IN_DEGREE * math.cos(math.radians(origin[1])), (point[1] - origin[1]) * METRES_IN_DEGREE


def length(line):
    return sum(math.hypot(*offset(a, b)) for a, b in zip(line, line[1:]))


def word(point):
    return f"@{point[1]},{point[0]}"


class Town:
    """Curved streets with ids in random order: one-way ones, parallel ones, loops, and two scraps."""

    def __init__(self, seed, side, has_traffic):
        self.chance = chance = random.Random(seed)
        self.has_traffic, self.side, self.streets, self.edges = has_traffic, side, [], 0
        self.places = dict(zip(chance.sample(range(1, 10**6), side * side + 4),
                               [self.near(v % side, v // side) for v in range(side * side)] +
                               [self.near(*at) for at in ((1.4, 1.4), (1.6, 1.6), (3.4, 2.5), (3.6, 2.5))]))
        ids = list(self.places)
        for v in range(side * side):
            for w in [v + 1] * (v % side < side - 1) + [v + side] * (v + side < side * side):
                for _ in range(chance.choice([0, 1, 1, 1, 1, 1, 1, 2])):
                    self.add(*chance.sample([ids[v], ids[w]], 2), is_two_way=chance.random() < 0.8)
            if chance.random() < 0.1:
                self.add(ids[v], ids[v], is_two_way=chance.random() < 0.5)
        self.add(ids[-4], ids[-3], True)
        self.add(ids[-2], ids[-1], True)
        self.add(ids[2 * side + 3], ids[-2], False)
        reach = [self.search({v: 0}).keys() & self.search({v: 0}, is_backward=True).keys() for v in ids[::side + 1]]
        self.main = max(reach, key=len)

    def near(self, x, y, spread=0.1):
        x, y = (value + self.chance.uniform(-spread, spread) for value in (x, y))
        return round(10 + x / 500, 6), round(60 + y / 1000, 6)

    def any_point(self):
        return self.near(self.side / 2, self.side / 2, self.side / 2 + 0.5)

    def add(self, tail, head, is_two_way):
        start, end = self.places[tail], self.places[head]
        steps = self.chance.randint(3 if tail == head else 2, 4)
        bends = [tuple(round(a + (b - a) * i / steps + self.chance.uniform(-3e-4, 3e-4), 6) for a, b in zip(start, end))
                 for i in range(1, steps)]
        line = [start, *bends, end]
        arcs = [(self.edges + i, round(length(line) * (self.chance.uniform(1, 3) if self.has_traffic else 1), 2))
                for i in (1, 2)]
        self.edges += 2
        self.streets.append(Street(tail, head, line, arcs[0], arcs[1] if is_two_way else None))

    def table(self):
        rows = ["id,u,v,length,geometry"]
        for street in self.streets:
            for arc, step in (street.onward, 1), (street.back, -1):
                if arc:
                    tail, head = (street.tail, street.head)[::step]
                    shape = ", ".join(f"{x} {y}" for x, y in street.line[::step])
                    rows.append(f'{arc[0]},{tail},{head},{arc[1]},"LINESTRING ({shape})"')
        return "\n".join(rows) + "\n"

    def search(self, starts, closed=(), is_backward=False):
        arcs = {}
        for street in self.streets:
            for arc, step in (street.onward, 1), (street.back, -1):
                if arc and arc[0] not in closed:
                    tail, head = (street.tail, street.head)[::-step if is_backward else step]
                    arcs.setdefault(tail, []).append((head, arc[1]))
        known, queue = {}, sorted((distance, v) for v, distance in starts.items())
        while queue:
            distance, v = heapq.heappop(queue)
            if v not in known:
                known[v] = distance
                for head, weight in arcs.get(v, ()):
                    heapq.heappush(queue, (distance + weight, head))
        return known

    def snap(self, point, avoided=(), takes_scraps=False):
        best = None
        for street in self.streets:
            if all(arc is None or arc[0] in avoided for arc in (street.onward, street.back)):
                continue
            if best and math.hypot(*offset(point, street.line[0])) > best.gap + 400:
                continue
            foot = min(self.feet(point, street), key=lambda each: each.gap)
            if (takes_scraps or set(self.ends(foot)) <= self.main) and (not best or foot.gap < best.gap):
                best = foot
        return best

    @staticmethod
    def feet(point, street):
        for i, (start, end) in enumerate(zip(street.line, street.line[1:])):
            (x, y), (x2, y2) = offset(point, start), offset(point, end)
            along = min(1, max(0, -(x * (x2 - x) + y * (y2 - y)) / ((x2 - x) ** 2 + (y2 - y) ** 2)))
            at = end if along == 1 else tuple(a + along * (b - a) for a, b in zip(start, end))
            share = length(street.line[:i + 1] + [at]) / length(street.line)
            yield Foot(math.hypot(*offset(point, at)), street, share, at)

    @staticmethod
    def ends(foot):
        street = foot.street
        return [street.tail] if foot.share == 0 else [street.head] if foot.share == 1 else [street.tail, street.head]

    def ways(self, foot, closed, is_leaving):
        """The vertices that a trip from the foot may pass first, or one to it last, with the cost in between."""
        if len(self.ends(foot)) == 1:
            return {self.ends(foot)[0]: 0}
        ways, street = {}, foot.street
        for arc, is_to_head in (street.onward, is_leaving), (street.back, not is_leaving):
            if arc and arc[0] not in closed:
                v, share = (street.head, 1 - foot.share) if is_to_head else (street.tail, foot.share)
                ways[v] = min(ways.get(v, math.inf), share * arc[1])
        return ways

    def distance(self, source, target, closed=()):
        known = self.search(self.ways(source, closed, True), closed)
        options = [known.get(v, math.inf) + rest for v, rest in self.ways(target, closed, False).items()]
        if source.street is target.street and 0 < source.share < 1 and 0 < target.share < 1:
            for arc, share in (source.street.onward, target.share - source.share), (
                    source.street.back, source.share - target.share):
                if arc and arc[0] not in closed and share >= 0:
                    options.append(share * arc[1])
        return min(options, default=math.inf)


class PlacesTest(ProgramTest):
    def build_town(self, seed, side=7, has_traffic=True, **options):
        town = Town(seed, side, has_traffic)
        self.byway("build", self.write("town.csv", town.table()), "-o", "map.h5", **options)
        return town

    def build_osm(self, nodes, ways, *flags):
        """`nodes` has each id's latitude and longitude, and `ways` are (nodes, tags)."""
        text = "".join(f'<node id="{v}" lat="{lat}" lon="{lon}"/>\n' for v, (lat, lon) in nodes.items())
        for way, (members, tags) in enumerate(ways, 1):
            text += f'<way id="{way}">' + "".join(f'<nd ref="{v}"/>' for v in members)
            text += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>\n"
        self.write("map.osm", f'<?xml version="1.0"?>\n<osm version="0.6">\n{text}</osm>\n')
        self.byway("build", "map.osm", "-o", "map.h5", *flags)

    def ask(self, queries, *flags, **options):
        """Each answer's columns, without S and T."""
        result = self.byway("query", "map.h5", *flags, stdin=queries, **options)
        self.messages = result.stderr
        return [line.split("\t")[2:] for line in result.stdout.splitlines()]

    def assert_distance(self, answer, expected, message=None):
        if expected == math.inf:
            self.assertEqual(answer, "unreachable", message)
        else:
            self.assertAlmostEqual(float(answer), expected, delta=0.06, msg=message)


STREET = {"highway": "residential"}


class RandomTowns(PlacesTest):
    def trips(self, town, count):
        """Pairs of points, many of them close together, with closed edges at their ends and elsewhere."""
        chance = town.chance
        for _ in range(count):
            source = town.any_point()
            nearby = tuple(round(value + chance.uniform(-2e-4, 2e-4), 6) for value in source)
            target = chance.choice([nearby, town.any_point(), town.any_point()])
            streets = chance.sample(town.streets, 6) + [town.snap(end).street for end in (source, target)
                                                        if chance.random() < 0.3]
            yield source, target, {arc[0] for street in streets for arc in (street.onward, street.back)
                                   if arc and chance.random() < 0.8}

    @staticmethod
    def lines(trips):
        return "".join(f"{word(source)} {word(target)} {' '.join(f'edge:{edge}' for edge in closed)}\n"
                       for source, target, closed in trips)

    def test_a_trip_starts_and_ends_at_the_nearest_points_on_roads(self):
        for seed, flags in enumerate([[], ["--snap-open"], ["--snap-scraps"]]):
            town = self.build_town(seed)
            trips = list(self.trips(town, 120))
            answers = self.ask(self.lines(trips), "--details", *flags)
            self.assertEqual(len(answers), len(trips))
            for trip, (answer, _, *gaps) in zip(trips, answers):
                feet = [town.snap(end, trip[2] if seed == 1 else (), takes_scraps=seed == 2) for end in trip[:2]]
                for foot, gap in zip(feet, gaps):
                    self.assertAlmostEqual(float(gap), foot.gap, delta=0.02, msg=trip)
                self.assert_distance(answer, town.distance(*feet, trip[2]), trip)

    def test_the_line_of_a_route_follows_the_open_streets_from_point_to_point(self):
        town = self.build_town(4, has_traffic=False)
        trips = list(self.trips(town, 150))
        result = self.byway("query", "map.h5", "--geojson", stdin=self.lines(trips))
        found = 0
        for trip, feature in zip(trips, json.loads(result.stdout)["features"]):
            feet = [town.snap(end) for end in trip[:2]]
            if town.distance(*feet, trip[2]) == math.inf:
                self.assertIsNone(feature["geometry"])
                continue
            line = feature["geometry"]["coordinates"]
            self.assertLess(length([line[0], feet[0].position]) + length([line[-1], feet[1].position]), 0.03, trip)
            self.assertAlmostEqual(length(line), feature["properties"]["distance"], delta=0.15, msg=trip)
            found += 1
        self.assertGreater(found, 75)

    def test_the_stored_index_is_right_and_the_same_on_any_ranks(self):
        town = self.build_town(5, side=24)
        digest = self.info("map.h5")["digest"]
        self.byway("build", "town.csv", "-o", "map.h5", ranks=3)
        self.assertEqual(self.info("map.h5")["digest"], digest)
        with h5py.File(self.folder / "map.h5") as file:
            self.assertEqual(sorted(file["spatial/order"][:]), list(range(self.info("map.h5")["vertices"])))
        points = [town.any_point() for _ in range(100)]
        answers = self.ask("".join(f"{word(point)} {word(point)}\n" for point in points), "--details")
        self.assertEqual([answer[0] for answer in answers], ["0"] * len(points))
        for point, answer in zip(points, answers):
            self.assertAlmostEqual(float(answer[2]), town.snap(point).gap, delta=0.02)

    def test_a_matrix_of_points_is_the_same_on_any_ranks(self):
        town = self.build_town(6)
        points = [town.any_point() for _ in range(12)]
        feet = [town.snap(point) for point in points]
        closed = {arc[0] for foot in feet[:2] for arc in (foot.street.onward, foot.street.back) if arc}
        self.write("closed.txt", " ".join(f"edge:{edge}" for edge in closed))
        self.write("places.csv", "name,lon,lat\n" + "".join(f"{i},{x},{y}\n" for i, (x, y) in enumerate(points)))
        for ranks in None, 3:
            self.byway("matrix", "map.h5", "--sources", "places.csv", "--targets", "places.csv", "--closed",
                       "closed.txt", "--long", "--details", "-o", "m.csv", ranks=ranks)
            table = pandas.read_csv(self.folder / "m.csv")
            self.assertEqual(list(zip(table.source, table.target)), [(s, t) for s in range(12) for t in range(12)])
            for row in table.itertuples():
                expected = town.distance(feet[row.source], feet[row.target], closed)
                self.assert_distance("unreachable" if math.isnan(row.distance) else row.distance, expected)
                self.assertAlmostEqual(row.target_snapped, feet[row.target].gap, delta=0.02)
            self.assertEqual(set(table.outcome), {"found", "source_closed", "target_closed", "both_closed"})


class PointsOnRoads(PlacesTest):
    def test_points_on_a_long_segment_stay_where_they_are(self):
        self.build_osm({1: (0, 8), 2: (0, 8.04)}, [([1, 2], STREET)])
        answers = self.ask("@0,8.02 2\n@0,8.013 @0.001,8.001\n@0,8 2\n@0.00000001,8.04000001 1\n", "--route")
        for (answer, _), degrees in zip(answers, [0.02, 0.012, 0.04, 0.04]):
            self.assert_distance(answer, degrees * METRES_IN_DEGREE)
        self.assertEqual([route for _, route in answers], ["2", "", "1 2", "2 1"])

    def test_a_point_keeps_to_its_carriageway(self):
        nodes = {1: (0, 8), 2: (0, 8.02), 3: (0.0002, 8.02), 4: (0.0002, 8.015), 5: (0.0002, 8)}
        self.build_osm(nodes, [([1, 2, 3, 4, 5, 1], {**STREET, "oneway": "yes"})])
        onward, round_trip = self.ask("@0,8.015 2\n@0,8.015 @0,8.014\n", "--route")
        self.assert_distance(onward[0], 0.005 * METRES_IN_DEGREE)
        self.assert_distance(round_trip[0], 0.0394 * METRES_IN_DEGREE)
        self.assertEqual(round_trip[1], "2 3 4 5 1")

    def test_a_road_may_cross_the_antimeridian(self):
        self.build_osm({1: (0, 179.99), 2: (0, -179.99), 3: (0, -179.98)}, [([1, 2, 3], STREET)])
        for (answer,), degrees in zip(self.ask("1 @0.001,179.995\n1 @0,-179.995\n1 @0,180\n"), [0.005, 0.015, 0.01]):
            self.assert_distance(answer, degrees * METRES_IN_DEGREE)
        result = self.byway("query", "map.h5", "--geojson", stdin="@0,179.995 @0,-179.995\n")
        parts = json.loads(result.stdout)["features"][0]["geometry"]["coordinates"]
        self.assertEqual([[round(x, 6) for x, _ in part] for part in parts], [[179.995, 180], [-180, -179.995]])

    def test_a_loop_of_one_row_keeps_its_directions(self):
        """The point is an eighth of the way round."""
        for costs, expected in ("800,800", (100, 100)), ("8000,800", (100, 700)), ("800,-1", (700, 100)), (
                "-1,800", (100, 700)):
            self.write("roads.csv", 'source,target,cost,reverse_cost,geometry\n1,2,5,5,"LINESTRING (8 0, 8.001 0)"\n'
                       f'2,2,{costs},"LINESTRING (8.001 0, 8.002 0, 8.002 0.001, 8.001 0.001, 8.001 0)"\n')
            self.byway("build", "roads.csv", "-o", "map.h5")
            self.assertEqual(self.ask("@0,8.0015 2\n2 @0,8.0015\n"), [[str(cost)] for cost in expected], costs)

    def test_a_road_behind_a_bollard_is_a_scrap(self):
        self.build_osm({v: (0, 8 + v / 1000) for v in range(1, 13)}, [(range(1, 13), STREET)])
        text = (self.folder / "map.osm").read_text()
        self.write("map.osm", re.sub('(<node id="10".*)/>', r'\1><tag k="barrier" v="bollard"/></node>', text))
        self.byway("build", "map.osm", "-o", "map.h5")
        self.assertEqual(self.ask("@0,8.0105 9\n", "--details"), [["111.2", "found", "55.6", "0"]])

    def test_no_trip_starts_on_a_ferry(self):
        nodes = {1: (0, 8), 2: (0, 8.001), 3: (0, 8.05), 4: (0, 8.051)}
        self.build_osm(nodes, [([1, 2], STREET), ([2, 3], {"route": "ferry", "motorcar": "yes"}), ([3, 4], STREET)])
        near_quay, at_sea = self.ask("@0,8.003 4\n@0,8.025 4\n", "--route", status=1)
        self.assertEqual((near_quay[1], at_sea[0]), ("2 3 4", "error"))

    def test_a_point_passes_over_a_scrap_unless_no_other_road_is_within_the_radius(self):
        nodes = {**{v: (0, 8 + v / 1000) for v in range(1, 9)}, 21: (0.003, 8.001), 22: (0.003, 8.003)}
        self.build_osm(nodes, [(range(1, 9), STREET), ([21, 22], STREET)])
        self.assertEqual(self.ask("@0.003,8.002 2\n", "--details"), [["0", "found", "333.59", "0"]])
        self.assertRegex(self.messages, "snaps to a road 334 m away; the one 0 m away is a scrap")
        self.assertEqual(self.ask("@0.003,8.002 2\n", "--snap-radius", 300), [["unreachable"]])
        self.assertIn("snaps to a scrap", self.messages)
        self.assertEqual(self.ask("@0.003,8.002 21\n", "--snap-scraps"), [["111.2"]])
        self.assertEqual(self.messages, "")

    def test_a_large_island_is_no_scrap(self):
        rows = {0: range(1, 40001), 0.002: range(50001, 51101), 0.004: range(60001, 60901)}
        nodes = {v: (lat, round(8 + (v - row[0]) / 10000, 4)) for lat, row in rows.items() for v in row}
        self.build_osm(nodes, [(row, STREET) for row in rows.values()])
        answers = self.ask("@0.002,8.05005 50001\n@0.004,8.05005 50001\n@0.004,8.06005 50001\n", "--details")
        self.assertEqual([answer[1:3] for answer in answers], [["found", "0"]] + [["found", "222.39"]] * 2)

    def test_the_radius_is_an_option_on_either_format(self):
        for flags in [], ["--format-version", 1]:
            self.build_osm({1: (0, 8), 2: (0, 8.001)}, [([1, 2], STREET)], *flags)
            self.assertEqual(self.ask("@0.02,8 2\n", "--snap-radius", 2300), [["111.2"]])
            self.assertEqual(self.ask("@0.0002,8 2\n", "--snap-radius", 20, status=1), [["error"]])
            self.assertIn("more than 20 m from every road", self.messages)
        for radius in "0", "-5", "nan", "inf":
            self.ask("1 2\n", "--snap-radius", radius, status=2)

    def test_places_in_a_plane_lie_on_roads_too(self):
        self.write("roads.gr", "p sp 3 4\na 1 2 100\na 2 1 200\na 2 3 50\na 3 2 50\n")
        self.write("nodes.csv", "id,x,y\n1,5000,7000\n2,5010,7000\n3,5010,7010\n")
        self.byway("build", "roads.gr", "--coords", "nodes.csv", "--fold", "-o", "map.h5")
        self.write("places.csv", "name,x,y\n1,5002.5,7000.5\n2,5010.5,7004\n3,9000,9000\n")
        self.byway("matrix", "map.h5", "--sources", "places.csv", "--targets", "places.csv", "--skip-off-map",
                   "-o", "m.csv")
        self.assertEqual((self.folder / "m.csv").read_text(), "source,1,2\n1,0,95\n2,170,0\n")

    def test_an_exported_part_refuses_a_point(self):
        self.build_osm({1: (0, 8), 2: (0, 8.001)}, [([1, 2], STREET)])
        self.byway("export", "map.h5", "--vertices", "1,2", "-o", "part.h5")
        result = self.byway("query", "part.h5", "--details", stdin="@0,8.0005 2\n1 2\n", status=1)
        self.assertEqual(result.stdout, "@0,8.0005\t2\terror\terror\t\t\n1\t2\t111.2\tfound\t0\t0\n")
        self.assertIn("needs the whole label file", result.stderr)


class Floods(PlacesTest):
    """Way 2 is a closed lane to a house. Way 3 is closed too, which cuts off the farm on way 4."""

    def build(self, *flags):
        nodes = {1: (0, 8), 2: (0, 8.001), 3: (0, 8.002), 4: (0.0002, 8), 5: (0, 8.003), 6: (0, 8.004)}
        self.build_osm(nodes, [([1, 2, 3], STREET), ([1, 4], STREET), ([3, 5], STREET), ([5, 6], STREET)], *flags)
        self.write("closed.txt", "way:2 way:3\n")
        self.write("places.csv", "name,lat,lon\nHouse,0.00015,7.9999\nClinic,0,8.002\nFarm,0,8.004\n")

    def matrix(self, *flags, output="m.csv", **options):
        files = "--sources", "places.csv", "--targets", "places.csv", "--closed", "closed.txt", "-o", output
        return self.byway("matrix", "map.h5", *files, *flags, **options).stderr

    def rows(self):
        with open(self.folder / "m.csv", newline="") as file:
            return list(csv.reader(file))

    def test_a_closed_place_is_told_from_one_that_is_cut_off_and_may_move_to_an_open_road(self):
        queries = "@0.00015,7.9999 3\n3 @0.00015,7.9999\n3 6\n4 3\n"
        for flags in [], ["--format-version", 1]:
            self.build(*flags)
            answers = self.ask(queries, "--closed", "closed.txt", "--details")
            self.assertEqual([answer[:2] for answer in answers], [["unreachable", outcome] for outcome in (
                "source_closed", "target_closed", "cut_off", "source_closed")])
            answers = self.ask(queries, "--closed", "closed.txt", "--snap-open")
            self.assertEqual(answers, [["222.4"], ["222.4"], ["unreachable"], ["unreachable"]])
            answers = self.ask("@0.0002,8 3 way:2\n", "--snap-open", "--snap-radius", 15, "--details")
            self.assertEqual(answers, [["unreachable", "source_closed", "0", "0"]])
            self.assertIn("sources that are themselves closed: 1, such as 'House'", self.matrix())
            self.assertNotIn("themselves", self.matrix("--snap-open"))
            self.assertEqual(self.rows()[1], ["House", "0", "222.4", "unreachable"])

    def test_a_point_at_a_closed_vertex_moves_just_past_it(self):
        self.build()
        self.assertEqual(self.ask("@0,8 3 1\n"), [["unreachable"]])
        self.assertEqual(self.ask("@0,8 3 1 way:2\n", "--snap-open"), [["222.4"]])

    def test_the_forms_of_a_matrix_load_as_numbers(self):
        self.build()
        self.matrix("--long")
        self.assertEqual(self.rows()[0], ["source", "target", "distance"])
        self.assertEqual(self.rows()[5:7], [["Clinic", "Clinic", "0"], ["Clinic", "Farm", ""]])
        for text in "", "inf", "-1", "NaN":
            self.matrix("--unreachable", text)
            self.assertEqual(self.rows()[2], ["Clinic", text, "0", text])
            table = pandas.read_csv(self.folder / "m.csv", index_col=0)
            self.assertLessEqual({column.kind for column in table.dtypes}, set("fi"))
        self.matrix("--long", "--unreachable", 'no, "none"')
        self.assertEqual(self.rows()[1], ["House", "House", 'no, "none"'])
        stats = json.loads(self.matrix("--details", "--stats", output="m.h5").splitlines()[-1])
        self.assertEqual((stats["sources"], stats["targets"]), (3, 3))
        with h5py.File(self.folder / "m.h5") as file:
            self.assertEqual(list(file["target_closed"]), [1, 0, 0])
            self.assertEqual([round(gap, 2) for gap in file["source_snapped"]], [11.12, 0, 0])
        self.assertIn("for CSV", self.matrix("--long", output="m.h5", status=2))
        self.assertIn("needs --long", self.matrix("--details", status=2))

    def test_a_place_off_the_map_is_skipped_only_on_request(self):
        self.build()
        self.write("places.csv", "name,lat,lon\nClinic,0,8.002\nHut,0.02,8\n")
        self.assertIn("--skip-off-map", self.matrix(status=1))
        self.assertIn("skipped in places.csv: 1 ('Hut')", self.matrix("--skip-off-map"))
        self.assertEqual(self.rows(), [["source", "Clinic"], ["Clinic", "0"]])
        self.write("places.csv", "name,lat,lon\nHut,0.02,8\n")
        self.assertIn("no places on the map", self.matrix("--skip-off-map", status=1))


if __name__ == "__main__":
    unittest.main()
