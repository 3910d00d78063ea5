"""Points, polygons, matrices, rankings and pictures, against brute force in Python."""

import csv
import heapq
import json
import math
import random
import re
import unittest
from fractions import Fraction
from xml.etree import ElementTree

import h5py
from program import ProgramTest

SVG = "{http://www.w3.org/2000/svg}"
SIDE = 7


def distances_from(arcs, source, closed=()):
    """Dijkstra's algorithm without the roads in `closed`."""
    known, queue = {}, [(0, source)]
    while queue:
        distance, vertex = heapq.heappop(queue)
        if vertex in known:
            continue
        known[vertex] = distance
        for head, weight in arcs.get(vertex, ()):
            if frozenset((vertex, head)) not in closed:
                heapq.heappush(queue, (distance + weight, head))
    return known


def rectangle(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": rings}


class StudyTest(ProgramTest):
    def build(self, records, places, *flags):
        """`records` are (tail, head, weight), and `places` has each vertex's longitude and latitude."""
        nodes = [(vertex, *place) for vertex, place in places.items()]
        for name, rows in ("e.csv", [("u", "v", "length"), *records]), ("n.csv", [("id", "lon", "lat"), *nodes]):
            with open(self.folder / name, "w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)
        self.byway("build", "e.csv", "--coords", "n.csv", "-o", "map.h5", *flags)
        self.places, self.arcs = places, {}
        for tail, head, weight in records:
            self.arcs.setdefault(tail, []).append((head, weight))
        self.roads = {frozenset(record[:2]) for record in records if record[0] != record[1]}

    def build_town(self, seed):
        """A grid with gaps, dead ends, one-way streets, parallel arcs, ties and zero weights."""
        chance = random.Random(seed)
        records = [(v, v, 1) for v in range(SIDE * SIDE)]
        for v in range(SIDE * SIDE):
            for w in [v + 1] * (v % SIDE < SIDE - 1) + [v + SIDE] * (v + SIDE < SIDE * SIDE):
                arcs = [(v, w), (w, v), (v, w)][: chance.choice([0, 0, 1, 2, 2, 2, 2, 3])]
                records += [(*arc, chance.randrange(6)) for arc in arcs]
        places = {v: (round(10 + v % SIDE / 100, 2), round(60 + v // SIDE / 100, 2)) for v in range(SIDE * SIDE)}
        self.build(records, places)
        return chance

    def build_street(self, names=(1, 2, 3, 4)):
        """Four vertices from west to east, 11 km apart."""
        places = {name: (round(20 + i / 10, 1), 5.5) for i, name in enumerate(names)}
        steps = list(zip(names, names[1:]))
        self.build([(u, v, 1.5) for u, v in steps] + [(v, u, 1.5) for u, v in steps], places)

    def ask(self, queries, *flags, status=0):
        result = self.byway("query", "map.h5", *flags, stdin=queries, status=status)
        return [line.split("\t")[-1] for line in result.stdout.splitlines()], result.stderr

    def table(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.reader(file))

    def matrix(self, sources, targets, *flags, output="m.csv", **options):
        self.write("s.txt", sources)
        self.write("t.txt", targets)
        files = "--sources", "s.txt", "--targets", "t.txt", "-o", output
        return self.byway("matrix", "map.h5", *files, *flags, **options).stderr

    def critical(self, pairs, *flags, output="c.csv", **options):
        self.write("p.csv", pairs)
        return self.byway("critical", "map.h5", "--pairs", "p.csv", "-o", output, *flags, **options).stderr


class Points(StudyTest):
    def test_a_point_snaps_to_the_nearest_vertex_on_the_globe(self):
        chance = random.Random(1)
        places = {v: (round(chance.uniform(10, 10.04), 6), round(chance.uniform(60, 60.02), 6)) for v in range(300)}
        self.build([(v, (v + 1) % 300, 1) for v in places], places)

        def in_space(place):
            lon, lat = map(math.radians, place)
            return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

        points = [(chance.uniform(10, 10.04), chance.uniform(60, 60.02)) for _ in range(100)]
        nearest = [min(places, key=lambda v: math.dist(in_space(places[v]), in_space(point))) for point in points]
        answers, _ = self.ask("".join(f"0 @{lat},{lon}\n" for lon, lat in points))
        self.assertEqual(answers, list(map(str, nearest)))

    def test_a_point_must_be_near_a_road_but_need_not_be_near_a_vertex(self):
        self.build_street()
        answers, errors = self.ask("1 @5.508,20.14\n1 @5.51,20.14\n1 @20.1,5.5\n1 @5.5\n1 @95,20\n", status=1)
        self.assertEqual(answers, ["1.5"] + ["error"] * 4)
        for line, cause in zip(errors.splitlines(), ["1000 m from", "swapped", "neither", "not a latitude"]):
            self.assertIn(cause, line)

    def test_a_point_on_a_scrap_of_road_gets_a_warning_that_names_a_better_vertex(self):
        for seed in 1, 2, 3:
            self.build_town(seed)
            reach = {v: distances_from(self.arcs, v) for v in self.places}
            size = {v: sum(v in reach[w] for w in reach[v]) for v in self.places}
            scraps = [v for v in self.places if 2 * size[v] < max(size.values())]
            self.assertTrue(scraps)
            points = "".join(f"@{lat},{lon}\n" for lon, lat in self.places.values())
            warnings = re.findall(r"snaps to vertex (\d+),.* vertex (\d+), (\d+) m away", self.matrix(points, points))
            self.assertEqual([int(warning[0]) for warning in warnings], scraps)
            for scrap, better, metres in (map(int, warning) for warning in warnings):
                lon, lat = self.places[scrap]
                gaps = {v: 111195 * math.hypot((x - lon) * math.cos(math.radians(lat)), y - lat)
                        for v, (x, y) in self.places.items() if v not in scraps}
                self.assertAlmostEqual(gaps[better], min(gaps.values()), delta=2)
                self.assertAlmostEqual(metres, gaps[better], delta=2)
        point = f"@{lat},{lon}"
        for command in "query", "live":
            self.assertIn("scrap", self.byway(command, "map.h5", stdin=f"{point} 1").stderr)
        self.assertIn("scrap", self.critical(f"{point} 1"))
        for command, *flags in ("plot", "--query", f"{point} 1"), ("export", "--vertices", point):
            self.assertIn("scrap", self.byway(command, "map.h5", *flags, "-o", "out.svg").stderr)

    def test_the_antimeridian_is_no_edge_of_the_map(self):
        self.build([(1, 2, 7), (2, 3, 1)], {1: (179.99, -16.5), 2: (-179.999, -16.5), 3: (-179.9, -16.5)})
        self.assertEqual(self.ask("1 @-16.5,179.999\n")[0], ["7"])
        self.write("far.geojson", json.dumps(polygon(rectangle(0, -17, 1, -16))))
        self.assertEqual(self.ask("1 2\n", "--closed", "far.geojson")[0], ["7"])


class Polygons(StudyTest):
    def close(self, document, name="f.geojson", status=0):
        self.write(name, document if isinstance(document, str) else json.dumps(document))
        return self.ask("1 2\n3 2\n3 4\n", "--closed", name, status=status)

    def test_a_polygon_closes_the_roads_that_it_covers_crosses_or_grazes(self):
        self.build_street()
        crossing, everything = rectangle(20.14, 5, 20.16, 6), rectangle(19, 4, 21, 7)
        two = {"type": "MultiPolygon", "coordinates": [[rectangle(20.01, 5, 20.02, 6)], [crossing[::-1]]]}
        for shape, closed in [
            (polygon(crossing), [0, 1, 0]),
            (polygon(everything), [1, 1, 1]),
            (polygon(everything, rectangle(20.05, 5, 20.25, 6)), [1, 0, 1]),
            (polygon([[20.2, 5.5], [20.3, 6], [20.1, 6], [20.2, 5.5]]), [0, 1, 1]),
            (polygon([[19, 5], [21, 5], [21, 6], [20.9, 5.1], [19, 5]]), [0, 0, 0]),
            ({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": two}]}, [1, 1, 0]),
        ]:
            for name in "f.geojson", "f.txt":
                answers, note = self.close(shape, name)
                self.assertEqual(answers, ["unreachable" if flag else "1.5" for flag in closed], shape)
                self.assertIn(f"closes {sum(closed)} road", note)

    def test_many_round_polygons_close_the_roads_within_their_radius(self):
        chance = self.build_town(4)
        centres = [complex(chance.uniform(10, 10.06), chance.uniform(60, 60.06)) for _ in range(20)]
        radius, corners = 0.006, 400
        turns = [radius * 1j ** (4 * (i % corners) / corners) for i in range(corners + 1)]
        discs = [[[[(centre + turn).real, (centre + turn).imag] for turn in turns]] for centre in centres]
        self.write("f.geojson", json.dumps({"type": "MultiPolygon", "coordinates": discs}))

        def gap(road, centre):
            start, end = (complex(*self.places[v]) for v in road)
            along = min(max(((centre - start) / (end - start)).real, 0), 1)
            return abs(start + along * (end - start) - centre)

        closed = {road for road in self.roads if any(gap(road, centre) < radius for centre in centres)}
        self.assertTrue(0 < len(closed) < len(self.roads))
        pairs = [(s, t) for s in self.places for t, _ in self.arcs[s]]
        answers, note = self.ask("".join(f"{s} {t}\n" for s, t in pairs), "--closed", "f.geojson")
        self.assertIn(f"closes {len(closed)} roads", note)
        self.assertEqual(answers, [str(distances_from(self.arcs, s, closed).get(t, "unreachable")) for s, t in pairs])

    def test_a_file_that_cannot_be_meant_as_written_is_refused(self):
        self.build_street()
        for document, cause in [
            (polygon(rectangle(5, 20.14, 6, 20.16)), "swapped"),
            (polygon(rectangle(2e6, 6e5, 3e6, 7e5)), "WGS 84"),
            (polygon(rectangle(19, 4, 21, 7)[:-1]), "repeats the first"),
            ({"type": "Circle", "coordinates": [20, 5.5]}, "expected a Polygon"),
            ({"type": "Polygon", "coordinates": rectangle(19, 4, 21, 7)}, "two numbers"),
            ('{"type": "Polygon", ', "not valid JSON"),
        ]:
            answers, error = self.close(document, status=1)
            self.assertEqual(answers, [])
            self.assertIn(cause, error)


class Tables(StudyTest):
    def test_a_closure_table_is_read_by_its_header(self):
        self.build_street()
        for text in "from,to,reason\n2,3,works\n", "Closed today\n\nSince;Closure\n4;road:2:3\n", "road:2:3\n":
            self.write("closed.csv", text)
            self.assertEqual(self.ask("1 2\n1 3\n", "--closed", "closed.csv")[0], ["1.5", "unreachable"])

    def test_no_closure_is_lost_under_a_line_that_looks_like_a_header(self):
        self.build_street()
        for text in "# closed today\n4 2\n", "# way\n2\n", "# closed\nfrom,to\n2,3\n", "closure,from,to\nnode:2,8,9\n":
            self.assertEqual(self.ask("1 3\n", "--closed", self.write("closed.csv", text))[0], ["unreachable"], text)
        for text, cause in ("Closed today\n4 2\n", "a title or a header"), ("from,to,closed\n2,3,1\n", "node:1"):
            self.assertIn(cause, self.ask("1 3\n", "--closed", self.write("closed.csv", text), status=1)[1])
        titled = self.write("closed.txt", "Closed to cars\n4 1 2")
        self.assertIn("a title", self.ask("1 3\n", "--closed", titled, status=1)[1])
        self.assertIn("closes nothing", self.ask("1 3\n", "--closed", self.write("closed.csv", ""))[1])

    def test_the_ends_of_a_pair_come_from_columns_that_belong_together(self):
        self.build_street()
        for text in ("o,d,t\n1,2,4", "from_id,to_id,d\n1,2,4", "s,t,d\n1,2,4", "u,v,t\n1,2,4",
                     "from_id,from_lat,from_lon,to_id,to_lat,to_lon,t\n3,5.5,20,4,5.5,20.1,4"):
            self.critical(text)
            self.assertEqual([row[1:3] for row in self.table("c.csv")[1:]], [["1", "2"]], text)

    def test_an_empty_value_is_wrong_usage(self):
        self.build_street()
        self.assertIn("--weight is empty", self.byway("build", "e.csv", "--weight", "", "-o", "x.h5", status=2).stderr)

    def test_a_query_file_may_have_a_title_and_other_columns(self):
        self.build_street()
        self.assertEqual(self.ask("", self.write("q.csv", "My trips\n\nsource,target\n1,3\n"))[0], ["3"])
        for text in "source,target,demand\n1,3,2", "id,source,target\n2,1,3", "source,target,id\n1,3,2":
            self.assertEqual(self.ask(text)[0], ["3"])
        self.assertIn("may be a closure", self.ask("source,target,edge\n1,3,2", status=1)[1])

    def test_a_spreadsheet_error_is_no_comment(self):
        self.build_street()
        answers, _ = self.ask("1,3,#N/A\n#REF!,3\n 1 \t3 \n1 3 #note\n1 3 2\n", status=1)
        self.assertEqual(answers, ["error", "error", "3", "3", "unreachable"])

    def test_places_are_ids_points_or_columns_of_degrees(self):
        self.build_street()
        for text in "2\n4", "@5.5,20.1\n4", "Title\nNode;People\n2;3\n4;1", "id;lat;lon\n1;5,5;20,1\n2;5,5;20,3":
            self.matrix(text, "1")
            self.assertEqual([row[1] for row in self.table("m.csv")[1:]], ["1.5", "4.5"], text)
        self.assertIn("the ids in 'id'", self.matrix("id,people\n2,20", "1"))
        for text, cause in ("2,3\n", "one place a line"), ("1\n9\n", "line 2"), ("", "no places"):
            self.assertIn(cause, self.matrix(text, "1", status=1))

    def test_a_first_row_of_text_ids_is_not_taken_for_a_header(self):
        self.build_street(("s", "t", "3", "4"))
        self.matrix("s\n3\n", "t\n")
        self.assertEqual(self.table("m.csv"), [["source", "t"], ["s", "1.5"], ["3", "1.5"]])
        self.assertIn("for 2 pairs", self.critical("s t\n3 4\n"))


class Matrices(StudyTest):
    def test_a_matrix_equals_dijkstra_in_every_format_and_layout(self):
        chance = self.build_town(2)
        closed = chance.sample(sorted(self.roads, key=sorted), 4)
        self.write("closed.txt", " ".join("road:{}:{}".format(*road) for road in closed))
        sources, targets = list(range(0, 49, 2)), list(self.places) * 170
        rows = [distances_from(self.arcs, source, closed) for source in sources]
        truth = [[row.get(target, math.inf) for target in targets] for row in rows]
        self.assertTrue(any(math.inf in row for row in truth))
        files = "\n".join(map(str, sources)), "\n".join(map(str, targets)), "--closed", "closed.txt"
        words = [[str(cell).replace("inf", "unreachable") for cell in [v, *row]] for v, row in zip(sources, truth)]
        for threads, ranks in (1, None), (3, None), (1, 3):
            self.matrix(*files, "--threads", threads, ranks=ranks)
            self.assertTrue(self.table("m.csv") == [["source", *map(str, targets)], *words])
        self.matrix(*files, "--threads", 1, output="m.h5", ranks=2)
        with h5py.File(self.folder / "m.h5") as file:
            self.assertTrue(file["distances"][:].tolist() == truth)
            self.assertEqual(list(file["sources"].asstr()), list(map(str, sources)))

    def test_an_output_replaces_no_input_and_a_failure_keeps_the_old_one(self):
        self.build_street()
        self.assertIn("replace an input", self.matrix("1", "2", output="map.h5", status=1))
        self.assertIn("replace an input", self.critical("1 2", output="p.csv", status=1))
        self.assertIn("must end in", self.matrix("1", "2", output="m.xlsx", status=2))
        old = self.write("m.csv", "old")
        self.matrix("1", "99", status=1)
        self.assertEqual(old.read_text(), "old")
        self.assertEqual(list(self.folder.glob("*.partial")), [])


class Rankings(StudyTest):
    def brute_force(self, trips, closed):
        rows = []
        for road in self.roads:
            detours, cut_off = [], []
            for origin, destination, demand in trips:
                before = distances_from(self.arcs, origin, {closed}).get(destination)
                after = distances_from(self.arcs, origin, {closed, road}).get(destination)
                if after != before:
                    cut_off.append(demand) if after is None else detours.append((after - before, demand))
            if detours or cut_off:
                cost = sum(added * demand for added, demand in detours)
                largest = max((added for added, _ in detours), default=0)
                rows.append([*sorted(road), len(detours) + len(cut_off), cost, largest, len(cut_off), sum(cut_off)])
        return sorted(rows, key=lambda row: (-row[6], -row[3], row[:2]))

    def test_a_ranking_equals_closing_every_road_in_turn(self):
        for seed, threads, ranks in (1, 1, None), (2, 3, None), (3, 1, 3):
            chance = self.build_town(seed)
            closed = chance.choice(sorted(self.roads, key=sorted))
            self.write("closed.txt", "road:{}:{}".format(*closed))
            trips = [(*chance.choices(range(49), k=2), Fraction(chance.randrange(99), 4)) for _ in range(40)]
            pairs = "origin,destination,demand\n" + "".join(f"{s},{t},{float(d)}\n" for s, t, d in trips)
            self.critical(pairs, "--closed", "closed.txt", "--threads", threads, ranks=ranks)
            truth = self.brute_force(trips, closed)
            self.assertGreater(len(truth), 10)
            self.assertEqual([list(map(Fraction, row[1:])) for row in self.table("c.csv")[1:]], truth)
        self.critical(pairs, "--closed", "closed.txt", "--rank-by", "added-cost")
        costs = [Fraction(row[4]) for row in self.table("c.csv")[1:]]
        self.assertEqual(costs, sorted((row[3] for row in truth), reverse=True))

    def test_bad_demands_and_approximate_labels_are_refused(self):
        self.build_street()
        for pairs, cause in ("1 2 -1", "negative"), ("1 2 x", "expected a number"), ("1 2 3 4", "needs a header"):
            self.assertIn(cause, self.critical(pairs, status=1))
        self.byway("build", "e.csv", "--scheme", "planar", "-o", "map.h5")
        self.assertIn("exact distances", self.critical("1 2", status=1))


class Exports(StudyTest):
    def test_text_stays_text_in_every_format(self):
        names = "=1+1", "<b>&é", "a\\b", 'x,"y"'
        self.build_street(names)
        self.matrix("@5.5,20\n=1+1", 'node\n"x,""y"""')
        self.assertEqual(self.table("m.csv"), [["source", names[3]], ["'@5.5,20", "4.5"], ["'=1+1", "4.5"]])
        self.critical("@5.5,20 @5.5,20.3", output="c.geojson")
        roads = [feature["properties"] for feature in json.loads((self.folder / "c.geojson").read_text())["features"]]
        self.assertEqual({road[end] for road in roads for end in ("from", "to")}, set(names))
        self.byway("plot", "map.h5", "--query", "=1+1 <b>&é", "-o", "q.svg")
        self.assertEqual(ElementTree.parse(self.folder / "q.svg").find(SVG + "title").text, "From =1+1 to <b>&é")

    def test_routes_are_one_feature_collection_whatever_the_answers(self):
        self.build_street()
        for ranks in None, 2:
            queries = self.write("q.txt", "1 3\n2 2\n1 3 2\n1 9\n")
            result = self.byway("query", "map.h5", queries, "--geojson", status=1, ranks=ranks)
            features = json.loads(result.stdout)["features"]
            self.assertEqual(features[0]["geometry"]["coordinates"], [[20, 5.5], [20.1, 5.5], [20.2, 5.5]])
            answers = [(each["properties"]["status"], each["properties"]["distance"]) for each in features]
            self.assertEqual(answers, [("found", 3), ("found", 0), ("unreachable", None), ("error", None)])
        self.assertEqual(json.loads(self.byway("query", "map.h5", "--geojson").stdout)["features"], [])

    def test_a_subgraph_says_that_it_renumbers_the_vertices(self):
        for names, renumbers in ((0, 1, 2, 3), True), ((1, 2, 3, 4), False):
            self.build_street(names)
            self.byway("build", "e.csv", "--scheme", "source", "--source", 1, "-o", "map.h5")
            self.assertEqual("ids change" in self.byway("subgraph", "map.h5", "-o", "s.gr").stderr, renumbers)

    def test_the_details_of_a_scheme_are_numbers_under_names_without_blanks(self):
        self.build_street()
        self.assertIsInstance(self.info("map.h5")["details"]["top_separator"], int)

    def plot(self, *flags):
        self.byway("plot", "map.h5", "-o", "p.svg", *flags)
        return {element.get("id"): element for element in ElementTree.parse(self.folder / "p.svg").iter()}

    def test_a_picture_shows_the_usual_route_and_the_detour_with_north_up(self):
        self.build([(1, 2, 1), (1, 3, 1), (3, 2, 1)], {1: (20, 5), 2: (20.2, 5), 3: (20.1, 5.1)})
        parts = self.plot("--query", "1 2 road:1:2")
        west, low, middle, high, east, also_low = map(int, parts["detour"].get("d")[1:].split())
        self.assertTrue(west < middle < east and high < low == also_low)
        self.assertEqual(parts["usual-route"].get("d"), f"M{west} {low} {east} {low}")
        self.assertEqual(parts["closed-roads"][0].get("d"), f"m{west} {low} {east - west} 0")

    def test_a_picture_shows_each_scheme_s_landmarks(self):
        self.byway("generate", "grid", "--vertices", 144, "-o", "g.gr")
        for scheme in "cells", "nets", "planar":
            self.byway("build", "g.gr", "--coords", "g.co", "--unweighted", "--scheme", scheme, "-o", "map.h5")
            parts = self.plot("--levels", 2)
            self.assertGreater(len(parts["level-0"]), 0)
            self.assertNotIn("level-2", parts)


if __name__ == "__main__":
    unittest.main()
