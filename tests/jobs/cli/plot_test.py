"""What the pictures of floods, access and studies show, read back from their SVG."""

import json
import re
import unittest
from xml.etree import ElementTree

import h5py
from driven_map import DrivenMap
from program import HAS_GIS_PLUGIN, ProgramTest

SVG = "{http://www.w3.org/2000/svg}"


def numbers_in(path):
    return [int(number) for number in re.findall(r"-?\d+", path.get("d"))]


class PictureTest(ProgramTest):
    def plot(self, *flags):
        self.byway("plot", *flags, "-o", "p.svg")
        self.root = ElementTree.parse(self.folder / "p.svg").getroot()
        self.title = self.root.find(SVG + "title").text
        self.words = [element.text for element in self.root.iter(SVG + "text")]
        return {element.get("id"): element for element in self.root.iter()}

    def of_class(self, name):
        return [element for element in self.root.iter() if element.get("class") == name]

    def refusal(self, *flags, status=1):
        return self.byway("plot", *flags, "-o", "p.svg", status=status).stderr


class Maps(PictureTest):
    def setUp(self):
        """On the equator: a street from 1 to 2 with a bend to the north, and a way round by 3 in the south."""
        super().setUp()
        self.write("e.csv", 'u,v,length,geometry\n1,2,10,"LINESTRING (0 0, 0.05 0.02, 0.1 0)"\n'
                            '1,3,20,"LINESTRING (0 0, 0.05 -0.03)"\n3,2,20,"LINESTRING (0.05 -0.03, 0.1 0)"\n')
        self.write("n.csv", "id,lon,lat\n1,0,0\n2,0.1,0\n3,0.05,-0.03\n")
        self.byway("build", "e.csv", "--coords", "n.csv", "--undirected", "-o", "map.h5")
        ring = [[0.04, 0.01], [0.06, 0.01], [0.06, 0.03], [0.04, 0.03], [0.04, 0.01]]
        self.write("storm.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}))

    def test_a_trip_follows_the_shape_of_its_road_under_the_flood_and_the_user_s_names(self):
        parts = self.plot("map.h5", "--query", "1 2", "--closed", "storm.geojson", "--from-name", "Ávila <1>")
        self.assertEqual(self.title, "From Ávila <1> to 2 under storm.geojson")
        west, level, middle, north, east, _ = numbers_in(parts["usual-route"])
        self.assertAlmostEqual((level - north) / (east - west), 0.2, delta=0.002)
        self.assertGreater(numbers_in(parts["detour"])[3], level)
        self.assertEqual(numbers_in(parts["closed-roads"][0])[:4], [west, level, middle - west, north - level])
        left, bottom, _, _, width, _, _, height = numbers_in(parts["flood"][0])[:8]
        self.assertTrue(left < middle < left + width and bottom + height < north < bottom)
        self.assertIn("1 closed road", self.words)

    def test_the_scale_bar_is_as_long_as_it_says(self):
        parts = self.plot("map.h5", "--query", "1 2")
        west, *_, east, _ = numbers_in(parts["usual-route"])
        self.assertEqual(parts["scale-bar"][-1].text, "2 km")
        self.assertAlmostEqual(numbers_in(parts["scale-bar"][0])[3] / (east - west), 2000 / 11119.5, delta=0.001)

    def test_a_trip_from_a_point_starts_on_its_road(self):
        parts = self.plot("map.h5", "--query", "@0.01,0.025 2 slow:2:road:1:3")
        self.assertEqual(self.title, "From @0.01,0.025 to 2")
        start, _, middle, _, east, _ = numbers_in(parts["usual-route"])
        self.assertAlmostEqual((middle - start) / (east - start), 1 / 3, delta=0.002)
        self.assertIn("1 slowed road", self.words)

    def test_closures_alone_make_a_picture(self):
        parts = self.plot("map.h5", "--closed", "storm.geojson", "--title", "Tonight")
        self.assertEqual((self.title, len(parts["flood"]), len(self.of_class("barrier"))), ("Tonight", 1, 1))

    def test_each_place_has_the_colour_of_its_fate(self):
        rows = ["A,0.1,0.1,unchanged", "B,0.1,2.1,delayed", "C,4,34,delayed", "D,1,,cut_off", "E,1,,flooded",
                "F,,,unreachable", "G,0,2.5,delayed", "H,0,7,delayed", "I,0,0.5,delayed"]
        self.write("a.csv", "place,before,after,status,population,lon,lat\n" +
                   "".join(f"{row},{10 ** (i % 4)},{i / 100},0\n" for i, row in enumerate(rows)))
        self.write("clinics.csv", "name,node\nNorth,2")
        parts = self.plot("map.h5", "--access", "a.csv", "--facilities", "clinics.csv")
        xs = sorted(int(dot.get("cx")) for group in self.root.iter(SVG + "g")
                    if group.get("id") not in (None, "key") for dot in group.findall(SVG + "circle"))
        members = {name: "".join("ABCDEFGHI"[xs.index(int(dot.get("cx")))] for dot in group)
                   for name, group in parts.items()
                   if name and name != "key" and group.find(SVG + "circle") is not None}
        self.assertEqual(members, {"unchanged": "A", "delayed-0": "BGI", "delayed-1": "H", "delayed-3": "C",
                                   "cut-off": "D", "flooded": "E", "unreachable": "F"})
        self.assertLessEqual({"up to +5", "+5 to 10", "over +20", "North", "D"}, set(self.words))
        self.assertEqual(parts["subtitle"].text, "Population: 2,223 in all, 1,211 delayed, 1,000 cut off, 1 flooded")
        self.assertEqual(self.title, "Access to clinics")

    def test_the_output_of_access_gives_one_picture_in_any_format(self):
        self.write("f.txt", "2")
        pictures = set()
        for name in ["a.csv", "a.h5"] + ["a.gpkg", "a.geojson"] * HAS_GIS_PLUGIN:
            self.byway("access", "map.h5", "--facilities", "f.txt", "--closed", "storm.geojson", "-o", name)
            parts = self.plot("map.h5", "--access", name, "--closed", "storm.geojson")
            self.assertEqual(parts["subtitle"].text, "Places: 3 in all, 1 delayed, 0 cut off, 0 flooded")
            pictures.add((self.folder / "p.svg").read_text())
        self.assertEqual(len(pictures), 1)

    def test_a_file_that_access_did_not_write_is_refused(self):
        for text, cause in [("scenario,added_cost\na,1\n", "no column 'place'"), ("place,before,after\n", "no rows"),
                            ("place,before,after\n1,2,soon\n", "row 1: expected a number in 'after'"),
                            ("place,before,after\nMill,2,3\n", "no lon and lat"),
                            ("place,before,after,lon,lat\n1,2,3,500000,4000000\n", "not a longitude")]:
            self.assertIn(cause, self.refusal("map.h5", "--access", self.write("a.csv", text)))
        (self.folder / "a.csv").write_text("place,before,after,lon,lat\nSé,2,3,0,0\n", encoding="cp1252")
        self.assertIn("not UTF-8", self.refusal("map.h5", "--access", "a.csv"))
        self.assertIn("no column 'place'", self.refusal("map.h5", "--access", "map.h5"))
        self.assertIn("choose one", self.refusal("map.h5", "--access", "a.csv", "--query", "1 2", status=2))
        self.assertIn("LABELS", self.refusal("--access", "a.csv", status=2))

    def test_the_landmarks_of_a_folded_map_are_drawn(self):
        DrivenMap(1, 12).write(self.folder / "map.osm")
        self.byway("build", "map.osm", "-o", "map.h5")
        parts = self.plot("map.h5", "--levels", 2)
        self.assertGreater(len(parts["level-0"]), 0)
        self.assertGreater(sum(len(parts[f"regions-{i}"]) > 0 for i in range(9)), 2)


class Curves(PictureTest):
    def test_the_curve_sums_the_probabilities_from_the_worst_loss_down(self):
        self.write("s.csv", "scenario,added_cost,demand_cut_off,probability\n"
                            "mild,100,0,0.3\nworst,400,5,0.1\nnever,9000,9,0\nbad,200,0,0.1\n")
        self.plot("--study", "s.csv")
        self.assertEqual([text.text for text in self.of_class("expected")], ["expected: 90", "expected: 0.5"])
        left, top, *steps = numbers_in(self.of_class("curve")[0])
        right, bottom = steps[-2:]
        self.assertEqual([round((x - left) / (right - left), 2) for x in steps[::2]], [0.2, 0.4, 1])
        self.assertEqual([round((bottom - y) / (bottom - top), 2) for y in steps[1::2]], [0.5, 0.25, 0])
        self.assertLessEqual({"worst", "bad", "mild"}, set(self.words))
        self.assertNotIn("never", self.words)

    def test_without_probabilities_the_scenarios_are_equally_likely(self):
        with h5py.File(self.folder / "s.h5", "w") as file:
            file["scenario"], file["pairs_affected"] = [f"s{i}" for i in range(1001)], range(1001)
        self.plot("--study", "s.h5", "--loss", "pairs_affected")
        self.assertEqual([text.text for text in self.of_class("expected")], ["mean: 500"])
        self.assertLessEqual({"0.001", "0.01", "0.1", "1"}, set(self.words))

    def test_a_file_that_gives_no_curve_is_refused(self):
        for row, cause in ("a,1,0,2", "from 0 to 1"), ("a,,0,1", "0 or more"), ("a,1,0,0", "every probability is 0"):
            self.write("s.csv", f"scenario,added_cost,demand_cut_off,probability\n{row}\n")
            self.assertIn(cause, self.refusal("--study", "s.csv"))
        self.write("s.csv", "scenario,added_cost\na,1\n")
        self.assertIn("no column 'pain'", self.refusal("--study", "s.csv", "--loss", "pain"))


if __name__ == "__main__":
    unittest.main()
