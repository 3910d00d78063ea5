"""GeoPackage, Shapefile, FlatGeobuf and GeoJSON as networks, places and closures, through the plug-in."""

import gzip
import json
import os
import shutil
import socket
import subprocess
import unittest
from pathlib import Path

from program import BYWAY, ENVIRONMENT
from reading_test import DETOUR, DIRECT, POINTS, ReadingTest, square

# Gauss-Krüger has the northing first and another datum, and Web Mercator's metres are not those of the ground.
FORMS = ("gpkg", "EPSG:31467"), ("shp", "EPSG:32632"), ("fgb", "EPSG:3857"), ("geojson", "EPSG:32632"), ("gpkg", None)


def line(*vertices):
    return {"type": "LineString", "coordinates": [POINTS[v] for v in vertices]}


def point(v):
    return {"type": "Point", "coordinates": POINTS[v]}


def collection(*features):
    features = [{"type": "Feature", "geometry": shape, "properties": fields} for shape, fields in features]
    return {"type": "FeatureCollection", "features": features}


STREETS = (1, 2, "B"), (3, 2, "T"), (1, 4, "B"), (4, 3, "B")
ROADS = collection(*((line(u, v), {"oneway": way}) for u, v, way in STREETS))
FLOOD = collection(({"type": "Polygon", "coordinates": [square(*POINTS[2])]}, {"id": 4}))
PLACES = collection((point(3), {"id": 1, "name": "Clinic"}), (point(1), {"id": 2, "name": "School"}))


class Layers(ReadingTest):
    def save(self, name, features, system=None, *flags):
        source = self.write("source.json", json.dumps(features))
        reprojection = ["-t_srs", system] if system else []
        subprocess.run(["ogr2ogr", *reprojection, *flags, name, source], cwd=self.folder, check=True,
                       capture_output=True, timeout=300)
        return name

    def refusal(self, graph, *flags, **options):
        return self.byway("build", graph, "-o", "x.h5", *flags, status=1, **options).stderr

    def test_every_format_in_any_system_gives_the_same_answers(self):
        for number, (extension, system) in enumerate(FORMS):
            with self.subTest(extension=extension, system=system):
                flags = ("-lco", "SPATIAL_INDEX=NO") if extension == "fgb" else ()
                roads, flood, places = (self.save(f"{name}{number}.{extension}", features, system, *flags)
                                        for name, features in (("roads", ROADS), ("flood", FLOOD), ("places", PLACES)))
                self.byway("build", roads, "-o", "map.h5")
                self.assertEqual(self.ask("1 3\n3 1\n@50,8 @50,8.002")[0], [DIRECT, DETOUR, DIRECT])
                self.assertEqual(self.matrix_of(places, "--closed", flood)[2], ["School", DETOUR, "0"])
        self.byway("verify", "map.h5", "--graph", roads)

    def test_columns_give_the_ends_and_the_weights_and_lines_the_points(self):
        rows = (71, 10, 20, 1.5, -1, line(2, 1)), (72, 20, 30, 2.25, 4, line(2, 3)), (73, 10, 40, 1, 1, line(1, 4))
        names = "id", "source", "target", "cost", "reverse_cost"
        roads = collection(*((row[-1], dict(zip(names, row))) for row in rows))
        (self.folder / "roads.geojson.gz").write_bytes(gzip.compress(json.dumps(roads).encode()))
        for name in self.save("roads.gpkg", roads), self.save("roads.shp", roads), "roads.geojson.gz":
            self.byway("build", name, "-o", "map.h5", ranks=2 if name == "roads.gpkg" else None)
            answers = self.ask("10 30\n30 20\n20 10\n@50,8 30\n10 30 edge:72")[0]
            self.assertEqual(answers, ["3.75", "4", "unreachable", "3.75", "unreachable"], name)

    def test_the_names_of_cross_streets_are_not_taken_for_vertices(self):
        streets = collection(*((line(u, v), {"from": "Mill Lane", "to": "High Street"}) for u, v in ((1, 2), (4, 3))))
        name = self.write("streets.geojson", json.dumps(streets))
        self.assertIn("--source-column none", self.refusal(name))
        self.assertIn("read 4 vertices", self.byway("build", name, "--source-column", "none", "-o", "map.h5").stderr)

    def test_a_layer_is_chosen_by_its_geometry_or_by_name(self):
        for name, features in ("nodes", PLACES), ("edges", ROADS), ("flood", FLOOD):
            self.save("all.gpkg", features, None, "-nln", name, *(["-update"] if name != "nodes" else []))
        self.assertIn("is 'edges'", self.byway("build", "all.gpkg", "-o", "map.h5").stderr)
        self.assertEqual(self.matrix_of("all.gpkg")[2][1], DIRECT)
        self.assertIn("--closed-layer", self.ask("1 3", "--closed", "all.gpkg", status=1)[1])
        self.assertEqual(self.ask("1 3", "--closed", "all.gpkg", "--closed-layer", "flood")[0], [DETOUR])
        self.assertIn("expected a line, found a point", self.refusal("all.gpkg", "--layer", "nodes"))
        self.assertIn("the layers are", self.refusal("all.gpkg", "--layer", "streets"))

    def test_lines_close_what_their_ids_name_and_points_place_vertices(self):
        self.build_map()
        ways = self.write("ways.geojson", json.dumps(collection((line(1, 2, 3), {"osm_id": "10"}))))
        self.assertEqual(self.ask("1 3", "--closed", ways)[0], [DETOUR])
        numbered = self.write("numbered.geojson", json.dumps(collection((line(1, 2), {"id": 4}))))
        self.assertEqual(self.ask("1 3", "--closed", numbered)[0], [DETOUR])
        self.build("1 2 5\n", "--coords", self.save("nodes.gpkg", PLACES, "EPSG:3857"))
        self.assertEqual(self.ask("@50,8.002 @50,8")[0], ["5"])

    def test_a_damaged_or_incomplete_file_loses_no_road(self):
        self.save("roads.shp", ROADS, "EPSG:32632")
        self.assertIn("name the .shp", self.refusal("roads.dbf"))
        (self.folder / "roads.prj").unlink()
        self.assertIn("x and y in a plane", self.byway("build", "roads.shp", "-o", "x.h5").stderr)
        shapes = self.folder / "roads.shp"
        shapes.write_bytes(shapes.read_bytes()[:-20])
        self.assertIn("feature 4", self.refusal("roads.shp"))
        (self.folder / "roads.dbf").unlink()
        self.assertIn(".dbf", self.refusal("roads.shp"))
        self.assertIn("this is GeoJSON, but", self.refusal(self.write("cut.geojson", json.dumps(ROADS)[:-30])))
        misspelled = self.write("small.geojson", json.dumps(ROADS).replace('"Feature"', '"feature"'))
        self.assertIn("a feature lacks", self.refusal(misspelled))
        undeclared = collection(({"type": "LineString", "coordinates": [[4e5, 5e6], [4e5, 6e6]]}, {}))
        self.assertIn("does not declare", self.refusal(self.write("metres.geojson", json.dumps(undeclared))))

    def test_a_file_cannot_make_the_plugin_fetch_anything(self):
        with socket.create_server(("127.0.0.1", 0)) as server:
            address = f"http://127.0.0.1:{server.getsockname()[1]}/system"
            linked = {"crs": {"type": "link", "properties": {"href": address, "url": address}}, **ROADS}
            self.assertIn("not fetched", self.refusal(self.write("linked.geojson", json.dumps(linked)), timeout=60))
            server.setblocking(False)
            self.assertRaises(BlockingIOError, server.accept)

    def test_an_installed_copy_finds_its_own_plugin(self):
        build = Path(BYWAY).parent
        self.assertNotIn("gdal", subprocess.check_output(["ldd", BYWAY], text=True))
        subprocess.run([os.environ.get("CMAKE", "cmake"), "--install", build / "io/gis", "--prefix", self.folder],
                       check=True, capture_output=True)
        (self.folder / "bin").mkdir()
        copy = shutil.copy(BYWAY, self.folder / "bin")
        roads = self.write("roads.geojson", json.dumps(ROADS))
        self.byway("build", roads, "-o", "map.h5", executable=copy)
        next(self.folder.rglob("byway-gis.so")).unlink()
        self.assertIn("plug-in is missing", self.refusal(roads, executable=copy))

    def test_geojson_polygons_need_no_plugin(self):
        self.build_map()
        flood = self.write("flood.geojson", json.dumps(FLOOD))
        without = {**ENVIRONMENT, "BYWAY_GIS_PLUGIN": "absent.so"}
        self.assertEqual(self.ask("1 3", "--closed", flood, env=without)[0], [DETOUR])


if __name__ == "__main__":
    if not (Path(BYWAY).parent / "byway-gis.so").exists() or not shutil.which("ogr2ogr"):
        print("skipped: needs the GIS plug-in and ogr2ogr")
        raise SystemExit(77)
    unittest.main(defaultTest="Layers")
