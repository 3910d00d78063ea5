"""Which roads lines, points, polygons and depth rasters close."""

import csv
import json
import math
import random
import resource
import unittest
from pathlib import Path

import numpy
from gis_test import collection
from osgeo import gdal, ogr, osr
from program import BYWAY, skip_outside_ci
from reading_test import DETOUR, DIRECT, ReadingTest, square

gdal.UseExceptions()


def degrees(x, y):
    """From metres east and north of 50 N, 8 E."""
    return [round(8 + x / 71474.7, 7), round(50 + y / 111195.1, 7)]


def drawn(*corners):
    return {"type": "LineString", "coordinates": [degrees(*corner) for corner in corners]}


def system(code):
    found = osr.SpatialReference()
    found.ImportFromEPSG(code)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


class ShapeTest(ReadingTest):
    def build_town(self, points, ways, *flags):
        """`points` are in metres, and each way is its nodes and its tags."""
        nodes = "".join('<node id="{}" lon="{}" lat="{}"/>'.format(v, *degrees(*at)) for v, at in points.items())
        text = "".join(
            f'<way id="{way}">' + "".join(f'<nd ref="{v}"/>' for v in path)
            + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in {"highway": "residential", **tags}.items())
            + "</way>" for way, (path, tags) in enumerate(ways, 1))
        self.build(f'<osm version="0.6">{nodes}{text}</osm>', *flags)

    def listed(self, source, *flags):
        """The rows of --write-closed, by their two ends."""
        path = self.write("shapes.geojson", json.dumps(source)) if isinstance(source, dict) else source
        self.notes = self.ask("", "--closed", path, "--write-closed", "listed.csv", *flags)[1]
        with open(self.folder / "listed.csv", newline="") as file:
            return {tuple(sorted((int(row["from"]), int(row["to"])))): row for row in csv.DictReader(file)}

    def assert_closes(self, source, *paths, flags=()):
        roads = {tuple(sorted(ends)) for path in paths for ends in zip(path, path[1:])}
        self.assertEqual(set(self.listed(source, *flags)), roads, source)


class LinesAndPoints(ShapeTest):
    def build_avenue(self):
        """Carriageways 12 m apart, a cross street, a slip road, and a segment of 1 m."""
        points = {1: (0, 0), 2: (100, 0), 3: (150, 0), 4: (151, 0), 5: (200, 0), 6: (400, 0), 7: (400, -35),
                  11: (0, 12), 12: (100, 12), 13: (400, 12), 21: (100, -100), 22: (100, 100)}
        oneway = {"oneway": "yes"}
        self.build_town(points, [((1, 2, 3, 4, 5, 6), oneway), ((13, 12, 11), oneway), ((21, 2, 12, 22), {}),
                                 ((5, 7), oneway)])

    def test_a_line_closes_what_it_follows_and_nothing_beside_or_across(self):
        self.build_avenue()
        self.assert_closes(drawn((20, 2), (350, -2)), (1, 2, 3, 4, 5, 6))
        self.assert_closes(drawn((350, 1), (20, 1)), (1, 2, 3, 4, 5, 6))
        self.assert_closes(drawn((20, 6), (90, 6)), (1, 2))
        self.assert_closes(drawn((90, 6), (20, 6)), (11, 12))
        self.assert_closes(drawn((96, 1), (205, 1)), (2, 3, 4, 5))
        self.assert_closes(drawn((160, 0), (200, 0), (380, -30)), (4, 5, 7))
        self.assert_closes(drawn((20, -3), (97, -3), (97, -80)), (1, 2, 21))
        self.assert_closes(drawn((101, -50), (101, 50)), (21, 2, 12, 22))
        self.assert_closes(drawn((50, 1), (52, 1)), (1, 2))

    def test_a_line_that_follows_no_road_closes_nothing_and_is_named(self):
        self.build_avenue()
        for line in ((50, -40), (50, 50)), ((20, -30), (80, 40)), ((85, 40), (115, 95)), ((-60, 0), (-3, 0)):
            self.assert_closes(drawn(*line))
            self.assertIn("follow no road within 25 m, and so close nothing: 1; see @", self.notes)
        self.assert_closes(drawn((140, -90), (140, -30)))
        self.assert_closes(drawn((140, -90), (140, -45)), (21, 2), flags=("--reach", "50"))
        self.assert_closes(drawn((100, 50), (100, 300)), (12, 22))
        self.assertIn("only in part", self.notes)

    def test_noisy_walks_close_their_own_streets(self):
        draw = random.Random(1)
        points = {10 * row + column + 1: (60 * column + draw.uniform(-12, 12), 60 * row + draw.uniform(-12, 12))
                  for row in range(9) for column in range(9)}
        self.build_town(points, [((v, v + step), {}) for v in points for step in (1, 10) if v + step in points])
        for _ in range(15):
            walk = [draw.choice(list(points))]
            for _ in range(6):
                walk += [v for v in draw.sample([walk[-1] + step for step in (1, -1, 10, -10)], 4)
                         if v in points and v not in walk][:1]
            corners = [[a + (b - a) * part / 3 + draw.uniform(-4, 4) for a, b in zip(points[u], points[v])]
                       for u, v in zip(walk, walk[1:] + walk[-1:]) for part in range(3 if u != v else 1)]
            self.assert_closes(drawn(*corners), walk)

    def test_a_point_closes_the_nearest_road_or_all_at_a_junction(self):
        self.build_avenue()
        self.assert_closes({"type": "MultiPoint", "coordinates": [degrees(50, 5), degrees(103, 60)]}, (1, 2), (12, 22))
        self.assert_closes(self.write("p.csv", "id,lon,lat\n3,{},{}".format(*degrees(100, 0))), (1, 2, 3), (21, 2, 12))
        self.assert_closes(self.write("p.txt", "@{1},{0}".format(*degrees(100, 300))), (12, 22))
        self.assert_closes({"type": "Point", "coordinates": degrees(100, 300)})
        self.assertIn("no road within 100 m", self.notes)
        for term, cause in ("@8,50", "swapped"), ("@51,8", "from every road"), ("@north", "neither"):
            self.assertIn(cause, self.ask(f"1 6 {term}", "--skip-unknown", status=1)[1])
        for text in "lat,lon\n8,50", 'wkt\n"LINESTRING (50 8, 50 8.001)"':
            self.assertIn("swapped", self.close(text, status=1)[1])

    def test_a_work_zone_closes_only_if_all_its_lanes_are_closed(self):
        self.build_avenue()
        feed = collection((drawn((10, 0), (90, 0)), {"vehicle_impact": "all-lanes-closed"}),
                          (drawn((90, 12), (10, 12)), {"vehicle_impact": "some-lanes-closed"}),
                          (drawn((100, 20), (100, 90)), {"core_details": {"event_type": "detour"}}))
        for number, feature in enumerate(feed["features"]):
            feature["id"] = f"event-{number}"
        self.assert_closes(feed, (1, 2))
        self.assertIn("not all-lanes-closed: 2", self.notes)

    def test_a_line_may_cross_the_antimeridian(self):
        nodes = self.write("n.csv", "id,lon,lat\n1,179.998,-16\n2,179.999,-16\n3,-179.999,-16\n4,-179.998,-16")
        self.build("1 2 1\n2 3 1\n3 4 1\n", "--coords", nodes)
        self.assert_closes({"type": "LineString", "coordinates": [[179.9995, -16], [-179.9985, -16]]}, (2, 3, 4))

    def test_several_files_add_up_and_are_listed_for_a_gis(self):
        self.build_map()
        slow = self.write("slow.geojson", json.dumps(collection((drawn((10, 0), (60, 0)), {"slow_factor": 2}))))
        files = "--closed", slow, "--closed", self.write("ids.txt", "arc:4:3")
        for name in "out.gpkg", "out.geojson":
            self.assertEqual(self.ask("1 3", *files, "--write-closed", name, ranks=2)[0], ["214.41"])
            dataset = ogr.Open(str(self.folder / name))
            rows = [[*map(row.GetField, ("from", "direction", "state", "after")), row.geometry().GetPoint_2D(0)]
                    for row in dataset.GetLayer()]
            self.assertEqual(rows, [["1", "both", "slowed", 142.94, (8, 50)],
                                    ["4", "forward", "closed", None, (8.001, 50.001)]])
        self.assertIn("would replace", self.ask("1 3", *files, "--write-closed", slow, status=1)[1])


class Areas(ShapeTest):
    def test_bridges_and_tunnels_are_counted_or_spared(self):
        town = ({1: (-50, 0), 2: (50, 0), 3: (0, -50), 4: (0, 50), 5: (-50, -50), 6: (50, 50)},
                [((1, 2), {"bridge": "yes"}), ((3, 4), {}), ((5, 6), {"tunnel": "yes"})])
        flood = {"type": "Polygon", "coordinates": [square(8, 50)]}
        self.build_town(*town)
        self.assertEqual([row["kind"] for row in self.listed(flood).values()], ["bridge", "", "tunnel"])
        self.assertIn("--spare can leave open: 2", self.notes)
        self.assert_closes(flood, (3, 4), (5, 6), flags=("--spare", "bridges"))
        self.assert_closes(flood, (3, 4), flags=("--spare", "bridges,tunnels"))
        self.assertIn("roads spared: 2", self.notes)
        self.assert_closes(drawn((-40, 0), (40, 0)), (1, 2), flags=("--spare", "bridges"))
        self.assertIn("not 'dams'", self.close("1", "--spare", "dams", status=2)[1])
        self.build_town(*town, "--format-version", "1")
        self.assertIn("know their bridges", self.close("1", "--spare", "bridges", status=1)[1])

    def test_a_polygon_closes_the_drawn_edge_and_not_its_chord_or_its_twin(self):
        edges = ('u,v,length,geometry\n1,2,100,"LINESTRING (8 50, 8.002 50)"\n'
                 '1,2,300,"LINESTRING (8 50, 8.001 50.001, 8.002 50)"\n')
        flags = "--undirected", "--coords", self.write("nodes.csv", "id,lon,lat\n1,8,50\n2,8.002,50\n")

        def answers(x, y):
            flood = self.write("f.geojson", json.dumps({"type": "Polygon", "coordinates": [square(x, y)]}))
            return self.ask("1 2\n2 1\n1 2 edge:1", "--closed", flood)[0]

        self.build(edges, *flags)
        self.assertEqual(answers(8.001, 50), ["300"] * 3)
        self.assertEqual(answers(8.001, 50.001), ["100", "100", "unreachable"])
        self.assertEqual(self.ask("1 2 @50,8.001\n1 2 @50.001,8.001")[0], ["300", "100"])
        self.build(edges, *flags, "--format-version", "1")
        self.assertEqual(answers(8.001, 50), ["unreachable"] * 3)
        self.assertEqual(answers(8.001, 50.001), ["100", "100", "300"])


class Rasters(ShapeTest):
    # On the map of `build_map`, the middle cell of these 3 by 3 lies on way 10, between vertices 1 and 2.
    PLACEMENT = (8.0002, 0.0002, 0, 50.0003, 0, -0.0002)

    def raster(self, cells, placement=PLACEMENT, code=4326, kind=gdal.GDT_Float32, options=(), bands=1, **settings):
        cells = numpy.array(cells)
        dataset = gdal.GetDriverByName("GTiff").Create(str(self.folder / "depth.tif"), *cells.shape[::-1], bands, kind,
                                                       list(options))
        if placement:
            dataset.SetGeoTransform(placement)
        if code:
            dataset.SetSpatialRef(system(code))
        for name, value in settings.items():
            getattr(dataset.GetRasterBand(bands), f"Set{name}")(value)
        dataset.GetRasterBand(bands).WriteArray(cells)
        return "depth.tif"

    def drive(self, depth, *flags, status=0, **options):
        answers, notes = self.ask("1 3", "--closed", self.raster([[0] * 3, [0, depth, 0], [0] * 3], **options), *flags,
                                  status=status)
        return answers[0] if status == 0 else notes

    def test_every_cell_that_a_road_crosses_counts_in_any_system_and_layout(self):
        draw = random.Random(1)
        points = {}
        for v in range(1, 200, 2):
            x, y = draw.uniform(-600, 600), draw.uniform(-600, 600)
            points[v], points[v + 1] = (x, y), (x + draw.uniform(-150, 150), y + draw.uniform(-150, 150))
        self.build_town(points, [((v, v + 1), {}) for v in range(1, 200, 2)])
        side = 700
        for code, size, angle, options in ((32632, 1.5, 0, ["TILED=YES"]), (31467, 1.5, 0.4, ["COMPRESS=DEFLATE"]),
                                           (4326, 2e-5, 0, ["BLOCKYSIZE=700"])):
            project = osr.CoordinateTransformation(system(4326), system(code)).TransformPoint
            east, north = size * math.cos(angle), size * math.sin(angle)
            x, y, _ = project(8, 50)
            placement = x - side / 2 * (east + north), east, north, y - side / 2 * (north - east), north, -east
            cells = numpy.zeros((side, side))
            wet = [(draw.randrange(side), draw.randrange(side)) for _ in range(4000)]
            cells[tuple(zip(*wet))] = 1
            inverse = gdal.InvGeoTransform(placement)
            rows, columns = numpy.array(wet).T
            truth = set()
            for v in range(1, 200, 2):
                (x0, y0), (x1, y1) = (gdal.ApplyGeoTransform(inverse, *project(*degrees(*points[end]))[:2])
                                      for end in (v, v + 1))
                across = numpy.sort([(columns - x0) / (x1 - x0), (columns + 1 - x0) / (x1 - x0)], axis=0)
                down = numpy.sort([(rows - y0) / (y1 - y0), (rows + 1 - y0) / (y1 - y0)], axis=0)
                if any(numpy.maximum(across[0], down[0]).clip(min=0) < numpy.minimum(across[1], down[1]).clip(max=1)):
                    truth.add((v, v + 1))
            self.assertTrue(20 < len(truth) < 80, len(truth))
            self.assertEqual(set(self.listed(self.raster(cells, placement, code, options=options))), truth, code)

    def test_a_road_closes_from_the_threshold_and_no_data_is_dry(self):
        self.build_map()
        self.assertEqual([self.drive(depth) for depth in (0.3, 0.29, -5, math.nan)], [DETOUR, DIRECT, DIRECT, DIRECT])
        self.assertEqual([self.drive(depth, "--depth-closes", "0.7") for depth in (0.7, 0.69)], [DETOUR, DIRECT])
        self.assertEqual([self.drive(depth, "--depth-closes", "0") for depth in (0.01, 0)], [DETOUR, DIRECT])
        self.assertEqual(self.drive(9999, NoDataValue=9999), DIRECT)
        self.assertEqual([self.drive(cm, kind=gdal.GDT_Byte, Scale=0.01) for cm in (30, 29)], [DETOUR, DIRECT])
        self.assertEqual(self.drive(1, "--closed-layer", "2", bands=2), DETOUR)
        self.assertEqual(self.drive(1, code=None), DETOUR)

    def test_shallow_water_slows_by_the_curve(self):
        self.build_map()
        curve = "--depth-slows", self.write("curve.csv", "depth,speed\n0.1,0.8\n0.2,0.4\n0.5,0\n")
        answers = [self.drive(depth, *curve) for depth in (0, 0.05, 0.1, 0.2, 0.5)]
        self.assertEqual(answers, [DIRECT, "150.88", "160.81", "250.15", DETOUR])
        self.assertEqual(self.drive(0.15, *curve, "--depth-closes", "0.15"), DETOUR)
        for text, cause in (("depth,speed\n0.1,50", "from 0 to 1"), ("depth,speed\n0,0.5\n1,0.6", "rises"),
                            ("0.1,0.5", "columns depth and speed"), ("depth,speed\n", "no rows")):
            self.assertIn(cause, self.drive(1, "--depth-slows", self.write("bad.csv", text), status=1))

    def test_scenarios_are_rasters_in_a_folder_or_features_in_a_layer(self):
        self.build_map()
        floods = self.folder / "floods"
        floods.mkdir()
        for name, depth in ("rp100", 1), ("rp20", 0.1):
            (self.folder / self.raster([[0] * 3, [0, depth, 0], [0] * 3])).rename(floods / f"{name}.tif")
        layer = collection((drawn((10, 0), (60, 0)), {"scenario": "rp20", "slow_factor": 2}),
                           ({"type": "Polygon", "coordinates": [square(8.0005, 50)]}, {"scenario": "rp100"}))
        flags = ("--pairs", self.write("pairs.txt", "1 3"), "-o", "losses.csv",
                 "--depth-slows", self.write("curve.csv", "depth,speed\n0.1,0.5"))
        for scenarios in floods, self.write("floods.geojson", json.dumps(layer)):
            self.byway("study", "map.h5", "--scenarios", scenarios, *flags)
            self.assertEqual([row[:3] for row in self.rows("losses.csv")[1:]],
                             [["rp20", "1", "71.47"], ["rp100", "1", "121.44"]])

    def test_longitudes_may_run_to_360(self):
        self.build("1 2 1\n3 4 1\n", "--coords",
                   self.write("n.csv", "id,lon,lat\n1,-0.001,5\n2,0.001,5\n3,-170,5\n4,-170.001,5"))
        self.assert_closes(self.raster([[0, 0, 1, 0]], (0, 90, 0, 90, 0, -180)), (3, 4))

    def test_a_raster_that_cannot_be_placed_or_understood_is_refused(self):
        self.build_map()
        for options, cause in (({"placement": None}, "where its cells lie"), ({"bands": 3}, "3 bands"),
                               ({"placement": (4e5, 1, 0, 5e6, 0, -1), "code": None}, "no coordinate system"),
                               ({"UnitType": "ft"}, "--depth-closes in that unit")):
            self.assertIn(cause, self.drive(1, status=1, **options))
        whole = self.folder / self.raster(numpy.ones((300, 300)))
        whole.write_bytes(whole.read_bytes()[:2000])
        self.assertIn("depth.tif: this is a TIFF raster, but", self.ask("1 3", "--closed", whole.name, status=1)[1])

    def test_a_raster_larger_than_the_memory_is_read_in_windows(self):
        self.build_map()
        side = 60_000
        dataset = gdal.GetDriverByName("GTiff").Create(str(self.folder / "huge.tif"), side, side, 1, gdal.GDT_Float32,
                                                       ["TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES"])
        dataset.SetGeoTransform((7.9995, 5e-8, 0, 50.0015, 0, -5e-8))
        dataset.SetSpatialRef(system(4326))
        dataset.GetRasterBand(1).WriteArray(numpy.ones((9, 1)), 20_000, side // 2 - 4)
        del dataset
        answers = self.ask("1 3", "--closed", "huge.tif", "--threads", "1",
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29)))[0]
        self.assertEqual(answers, [DETOUR])


if __name__ == "__main__":
    skip_outside_ci(not (Path(BYWAY).parent / "byway-gis.so").exists() and "needs the GIS plug-in")
    unittest.main()
