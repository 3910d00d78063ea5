"""Closures, queries, places and pairs are read as their files mean them, or refused with the cause."""

import csv
import json
import math
import random
import sqlite3
import struct
import unittest

from program import ProgramTest

# A short street 1 2 3 as way 10, and a detour 1 4 3 as way 11. Way 12 is a footpath.
POINTS = {1: (8, 50), 2: (8.001, 50), 3: (8.002, 50), 4: (8.001, 50.001)}
WAYS = (10, "123", "residential"), (11, "143", "residential"), (12, "24", "footway")
DIRECT, DETOUR = "142.94", "264.38"


def square(x, y, radius=0.0001):
    return [[x + dx * radius, y + dy * radius] for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]


def wkt(*rings):
    return "POLYGON (" + ", ".join("(" + ", ".join(f"{x} {y}" for x, y in ring) + ")" for ring in rings) + ")"


class ReadingTest(ProgramTest):
    def build_map(self):
        nodes = "".join(f'<node id="{v}" lon="{x}" lat="{y}"/>' for v, (x, y) in POINTS.items())
        ways = "".join(
            f'<way id="{way}">' + "".join(f'<nd ref="{v}"/>' for v in path) + f'<tag k="highway" v="{kind}"/></way>'
            for way, path, kind in WAYS
        )
        self.build(f'<osm version="0.6">{nodes}{ways}</osm>')

    def build(self, text, *flags):
        return self.byway("build", self.write("network", text), "-o", "map.h5", *flags).stderr

    def ask(self, queries, *flags, status=0, **options):
        result = self.byway("query", "map.h5", *flags, stdin=queries, status=status, **options)
        return [line.split("\t")[2] for line in result.stdout.splitlines()], result.stderr

    def close(self, text, *flags, query="1 3", status=0):
        return self.ask(query, "--closed", self.write("closed.csv", text), *flags, status=status)

    def rows(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.reader(file))

    def matrix_of(self, places, *flags, status=0):
        files = "--sources", places, "--targets", places, "-o", "m.csv"
        errors = self.byway("matrix", "map.h5", *files, *flags, status=status).stderr
        return self.rows("m.csv") if status == 0 else errors

    def matrix(self, text, *flags, status=0):
        return self.matrix_of(self.write("places.csv", text), *flags, status=status)

    def critical(self, text, *flags, status=0):
        pairs = self.write("pairs", text)
        errors = self.byway("critical", "map.h5", "--pairs", pairs, "-o", "c.csv", *flags, status=status).stderr
        return self.rows("c.csv")[1:] if status == 0 else errors


class Closures(ReadingTest):
    def test_a_shape_beats_a_bare_id(self):
        self.build_map()
        flood = wkt(square(*POINTS[2]))
        for text in f'id,name,WKT\n4,flood,"{flood}"', f'geometry;osm_id\n"SRID=4326;{flood}";11', f'wkt\n"{flood}"':
            self.assertEqual(self.close(text)[0], [DETOUR], text)
        self.assertEqual(self.close(f'node,wkt\n4,"{flood}"')[0], [DIRECT])
        self.assertEqual(self.close(f'node,wkt\n4,"{flood}"', "--close-by", "shape")[0], [DETOUR])

    def test_an_id_beside_a_point_or_a_line_counts_only_if_the_vertex_lies_there(self):
        self.build_map()
        for header in "id,lat,lon", "id,Y,X":
            self.assertEqual(self.close(f"{header}\n2,50,8.001")[0], [DETOUR])
            self.assertEqual(self.close(f"{header}\n4,50,8.001", query="1 3\n4 4")[0], [DETOUR, "0"])
        for shape in "POINT (8.001 50)", '"LINESTRING (8 50, 8.001 50)"':
            answers, notes = self.close(f"id,geometry\n4,{shape}")
            self.assertEqual(answers, [DETOUR])
            self.assertIn("columns not used in", notes)
        self.assertIn("ST_AsText", self.close("id,the_geom\n4,0103000020E6100000", status=1)[1])
        self.assertEqual(self.close("id,lat,lon\n10,50,8.001", "--close-by", "way")[0], [DETOUR])

    def test_an_index_is_never_a_vertex(self):
        self.build_map()
        for text in ",node\n4,2", "fid,osm_id,name\n4,10,Mill Lane", "id,osm_id\n4,10", "id,osm_type\n10,way":
            self.assertEqual(self.close(text)[0], [DETOUR], text)
            self.assertEqual(self.close(text, query="1 4")[0], ["132.19"], text)
        self.assertIn("index", self.close(",0\n1,2", status=1)[1])

    def test_a_key_closes_no_parallel_street_by_mistake(self):
        self.build("u,v,key,length\n1,2,0,100\n2,1,0,100\n1,2,1,322\n2,1,1,322\n2,3,0,5\n")
        self.assertIn("edge:N", self.close("u,v,key\n1,2,0\n2,1,0", status=1)[1])
        self.assertEqual(self.close("edge\n1\n2", query="1 2")[0], ["322"])
        self.assertEqual(self.close("u,v,key\n2,3,0", query="1 2\n1 3")[0], ["100", "unreachable"])
        self.assertEqual(self.close("u,v,key\n1,2,0\n2,1,1", query="1 2")[0], ["unreachable"])
        self.assertEqual(self.close("u,v,key\n1,2,0", "--close-by", "road", query="1 2")[0], ["unreachable"])

    def test_unknown_ids_are_reported_together_or_skipped(self):
        self.build_map()
        ways = "way\n10\n" + "".join(f"{way}\n" for way in range(12, 20))
        errors = self.close(ways, status=1)[1]
        for part in "line 3: there is no way 12", "line 7: there is no way 16", "bad rows: 8", "--skip-unknown":
            self.assertIn(part, errors)
        self.assertNotIn("way 17", errors)
        answers, notes = self.close(ways, "--skip-unknown", query="1 3\n1 3 99 way:98 4")
        self.assertEqual(answers, [DETOUR, "unreachable"])
        self.assertIn("closed.csv: 8 ('12'", notes)
        self.assertIn("on query lines: 2", notes)
        self.assertEqual(self.close("10 12", "--close-by", "way", "--skip-unknown")[0], [DETOUR])
        self.assertEqual([row[0] for row in self.matrix("1\n9\n3", "--skip-unknown")], ["source", "1", "3"])
        self.assertEqual(self.critical("1 2 5\n1 9 7", "--skip-unknown")[0][3], "1")

    def test_skipping_hides_no_header_and_no_network_without_ways(self):
        self.build("1 2\n2 3\n")
        for text in "street\n2", "way\n2":
            self.close(text, "--skip-unknown", status=1)
        self.assertEqual(self.ask("1 9", "--skip-unknown", status=1)[0], ["error"])

    def test_a_ring_that_cannot_be_a_hole_is_refused(self):
        self.build_map()
        wide, lake = square(*POINTS[2], 0.1), square(*POINTS[2], 0.05)
        apart, island = (square(*POINTS[4]), square(*POINTS[2])), (wide, lake, square(*POINTS[2]))
        for rings in apart, island, (lake, wide), (wide, square(8.1, 50, 0.05)):
            for text in json.dumps({"type": "Polygon", "coordinates": rings}), f'wkt\n"{wkt(*rings)}"':
                self.assertIn("MultiPolygon", self.close(text, status=1)[1])
        touching = [wide[0], lake[1], lake[2], lake[3], wide[0]]
        self.assertEqual(self.close(f'wkt\n"{wkt(wide, touching)}"')[0], [DIRECT])

    def test_a_spiky_polygon_closes_the_roads_that_each_side_alone_would_find(self):
        chance = random.Random(3)
        starts = [complex(round(chance.uniform(-1.2, 1.2), 5), round(chance.uniform(-1.2, 1.2), 5)) for _ in range(300)]
        roads = [(start, start + chance.choice((0.001, 0.01j, 0.02 - 0.01j))) for start in starts]
        points = "".join(f"{v},{at.real:.5f},{at.imag:.5f}\n" for v, at in enumerate(sum(roads, ())))
        edges = "".join(f"{2 * i} {2 * i + 1} 1\n" for i in range(len(roads)))
        self.build(edges, "--coords", self.write("nodes.csv", "id,lon,lat\n" + points))
        ring = [chance.uniform(*((0.9, 1.2), (0.1, 0.6))[i % 2]) * 1j ** (4 * i / 150) for i in range(150)]
        sides = list(zip(ring, ring[1:] + ring[:1]))

        def parts(line, other):
            return math.prod(((end - line[0]) / (line[1] - line[0])).imag for end in other) < 0

        def is_touched(road):
            turns = sum(math.atan2((turn := (b - road[0]) / (a - road[0])).imag, turn.real) for a, b in sides)
            return abs(turns) > 1 or any(parts(road, side) and parts(side, road) for side in sides)

        truth = ["unreachable" if is_touched(road) else "1" for road in roads]
        self.assertTrue(50 < truth.count("1") < 250)
        shape = wkt([(at.real, at.imag) for at in ring + ring[:1]])
        self.assertEqual(self.close(f'wkt\n"{shape}"', query=edges.replace(" 1\n", "\n"))[0], truth)


class Queries(ReadingTest):
    def test_with_a_header_the_columns_go_by_name(self):
        self.build_map()
        for text, answer in {
            ",source,target\n2,1,3": DIRECT,
            "id;target;source;demand\n2;3,0;1,0;2": DIRECT,
            '"source" "target"\n"1" 1 3': DIRECT,
            "from_lat,from_lon,to_lat,to_lon\n50,8,50,8.002": DIRECT,
            'note\tclosed\tto\tfrom\n"a\nb"\t\t3\t1': DIRECT,
            "closed,to,from\n2,3,1": DETOUR,
            "source,target,closed_way\n1,3,10": DETOUR,
            'source,works,target\n1,"road:1:2 node:2",3': DETOUR,
            "source,target\n1,3,2": DETOUR,
            "s t f1 f2\n1 3 2": DETOUR,
        }.items():
            self.assertEqual(self.ask(text)[0], [answer], text)
            self.assertEqual(self.ask("", self.write("q.csv", text))[0], [answer], text)
        self.assertEqual(self.ask("", self.write("q.csv", ",t,s\n0,3,1\n1,1,3\n"), ranks=2)[0], [DIRECT] * 2)

    def test_a_column_that_may_hold_closures_is_not_guessed_at(self):
        self.build_map()
        table = "source,target,vehicles\n1,3,2"
        answers, errors = self.ask(table, status=1)
        self.assertEqual(answers, ["error"])
        self.assertIn("line 2: '2' in 'vehicles' may be a closure", errors)
        self.assertEqual(self.ask(table, "--closure-columns", "vehicles")[0], [DETOUR])
        for answers, notes in self.ask(table, "--closure-columns", "none"), self.ask(table + "00"):
            self.assertEqual(answers, [DIRECT])
            self.assertIn("not used in standard input: 'vehicles'", notes)

    def test_an_empty_cell_never_shifts_its_neighbours(self):
        self.build_map()
        for text in "1,3,\n1,,2", "1;3;;\n;3;2", '1 3\n1 "" 2', "1\t3\t4\n1\t\t2", "s,t,closed\n1,3,\n1,,2":
            self.assertEqual(self.ask(text, status=1)[0], [DIRECT, "error"], text)
        self.assertEqual(self.ask("1\t\t3\n1,3,,2")[0], [DIRECT, DETOUR])
        self.assertIn("is empty", self.critical("@50,8,,3", status=1))


class PlacesAndPairs(ReadingTest):
    def test_coordinates_beat_a_bare_id(self):
        self.build_map()
        for text in ("X,Y,name\n8.002,50,Clinic\n8,50,School", "X,Y,id,name\n8.002,50,1,Clinic\n8,50,2,School",
                     "WKT,id,name\nPOINT (8.002 50),1,Clinic\nPOINT Z (8 50 9),2,School"):
            self.assertEqual(self.matrix(text)[1], ["Clinic", "0", DIRECT], text)
        self.assertEqual(self.matrix("X,Y,id\n8.002,50,1\n8,50,2", "--use-ids")[1], ["1", "0", "71.47"])
        self.assertIn("--use-ids", self.matrix("X,Y,id\n428000,5539000,1", status=1))

    def test_points_snap_in_a_plane_and_need_coordinates(self):
        self.build("1 2 5\n2 3 7\n", "--coords", self.write("n.csv", "id,x,y\n1,1000,0\n2,2000,0\n3,3000,0"))
        self.assertEqual(self.matrix("id,x,y\n1,1900,10\n2,2600,-5")[1], ["1", "0", "7"])
        self.assertIn("off the map", self.matrix("x,y\n8.5,50.5", status=1))
        self.build("1 2 5\n2 3 7\n")
        self.assertIn("counts the rows", self.matrix("id,x,y\n1,1900,10\n2,2600,-5", status=1))
        self.assertEqual(self.matrix("id,x,y\n1,1000,0\n3,3000,0")[1], ["1", "0", "12"])

    def test_a_demand_follows_the_rule_of_all_numbers(self):
        self.build("1 2 5\n2 3 7\n")
        for text in "origin;destination;demand\n1;2;1.200\n2;3;2.300", "1;2;1.200", 'o,d,trips\n1,2,"1,200"':
            self.assertIn("ambiguous", self.critical(text, status=1))
        for text in "o;d;demand\n1;2;1,200", "o,d,demand\n1,2,1.200", ",d,o,flow\n3,2,1,1.2":
            self.assertEqual(self.critical(text), [["1", "1", "2", "1", "0", "0", "1", "1.2"]], text)
        self.assertEqual(self.critical("o,d,cars\n1,2,4", "--demand-column", "cars")[0][-1], "4")

    def test_a_tntp_trip_table_gives_the_pairs_that_have_demand(self):
        self.build("1 4 1\n4 2 1\n4 3 1\n")
        head = "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 150.0\n<END OF METADATA>\n\n"
        rows = self.critical(head + "Origin \t1\n  1 : 0.0;  2 :  100.0;\n~ more\n3:50;\n\nOrigin 2\n 3 : 0;\n")
        self.assertEqual([row[1:3] + row[-2:] for row in rows],
                         [["1", "4", "2", "150"], ["2", "4", "1", "100"], ["3", "4", "1", "50"]])
        self.assertIn("line 6: expected 'ZONE : DEMAND;'", self.critical(head + "Origin 1\n2 100;", status=1))


class OtherFiles(ReadingTest):
    def test_a_file_that_cannot_be_read_is_named_wherever_it_is_given(self):
        self.build_map()
        with sqlite3.connect(self.folder / "database") as database:
            database.execute("create table edges(u, v)")
        (self.folder / "raster").write_bytes(b"II*\0" + struct.pack("<64I", *range(64)))
        self.write("page", "<!DOCTYPE html>\n<html></html>")
        self.write("places.kml", '<?xml version="1.0"?>\n<kml></kml>')
        for name, kind in ("database", "SQLite"), ("raster", "TIFF"), ("page", "HTML"), ("places.kml", "KML"):
            for arguments in (("build", name, "-o", "x.h5"), ("build", "network", "--coords", name, "-o", "x.h5"),
                              ("query", "map.h5", name), ("query", "map.h5", "--closed", name),
                              ("matrix", "map.h5", "--sources", name, "--targets", name, "-o", "x.csv"),
                              ("critical", "map.h5", "--pairs", name, "-o", "x.csv")):
                self.assertRegex(self.byway(*arguments, status=1).stderr, f"{name}: this is .*{kind}.*; ")

    def test_a_route_is_cut_at_the_antimeridian(self):
        nodes = self.write("n.csv", "id,lon,lat\n1,179.5,-16\n2,-179.5,-17\n3,-179,-17\n4,180,-17")
        self.build("1 2 1\n2 3 1\n3 4 1\n", "--undirected", "--coords", nodes)
        features = json.loads(self.byway("query", "map.h5", "--geojson", stdin="1 3\n2 1\n4 3").stdout)["features"]
        self.assertEqual([list(feature["geometry"].values()) for feature in features], [
            ["MultiLineString", [[[179.5, -16], [180, -16.5]], [[-180, -16.5], [-179.5, -17], [-179, -17]]]],
            ["MultiLineString", [[[-179.5, -17], [-180, -16.5]], [[180, -16.5], [179.5, -16]]]],
            ["LineString", [[-180, -17], [-179, -17]]],
        ])

    def test_help_gives_the_syntax_and_a_slip_gets_a_suggestion(self):
        for command, parts in ((), ("road:17:18", "GeoPackage")), (["query"], ["@lat,lon"]), (["build"], ["graphml"]):
            for part in parts:
                self.assertIn(part, self.byway(*command, "--help").stdout)
        for arguments, message in ((["biuld", "x"], "mean 'build'?"), (["frobnicate"], "choose from build"),
                                   (["query", "x.h5", "--colsed", "f"], "mean '--closed'?")):
            self.assertIn(message, self.byway(*arguments, status=2).stderr)

    def test_verify_takes_the_options_that_the_build_read_the_graph_with(self):
        flags = "--keep", "mode=car", "--direction-column", "way", "--direction-values", "H,T,B", "--id-column", "none"
        self.build("id,u,v,length,mode,way\n7,1,2,5,car,T\n7,2,3,5,car,B\n7,1,3,1,foot,H\n", *flags)
        self.assertEqual(self.ask("3 1\n1 3")[0], ["10", "unreachable"])
        self.assertIn("agree", self.byway("verify", "map.h5", "--graph", "network", *flags).stdout)
        self.assertIn("--keep", self.byway("verify", "map.h5", "--graph", "network", *flags[2:], status=1).stderr)


if __name__ == "__main__":
    unittest.main()
