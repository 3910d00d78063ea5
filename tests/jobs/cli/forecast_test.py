"""build --dry-run against the build itself, on graphs whose labels are unlike those of a plain road network."""

import json
import re
import unittest
from pathlib import Path

from driven_map import DrivenMap
from program import BYWAY, ProgramTest


class ForecastTest(ProgramTest):
    def assert_forecast(self, graph, *options):
        options = [*options, "--threads", 1]
        forecast = self.byway("build", graph, "--dry-run", *options).stdout
        self.byway("build", graph, "-o", "labels.h5", "--report", "report.json", *options)
        report = json.loads((self.folder / "report.json").read_text())
        figures = {"file size": report["bytes"]}
        if b"libasan" not in Path(BYWAY).read_bytes():
            figures["memory per rank"] = report["ranks"][0]["peak_bytes"]
        for name, real in figures.items():
            ratio = int(re.search(name + r": (\d+)", forecast)[1]) / real
            self.assertLess(max(ratio, 1 / ratio), 1.5, f"{name}: {real}\n{forecast}")

    def test_weights_with_more_and_more_decimals(self):
        self.byway("generate", "road", "--vertices", 10000, "-o", "road.gr")
        arcs = [line.split()[1:] for line in (self.folder / "road.gr").read_text().splitlines() if line[0] == "a"]
        self.write("edges.txt", "".join(f"{u} {v} {int(weight) * 1.2345671:.6f}\n" for u, v, weight in arcs))
        for decimals in 1, 3, 6:
            with self.subTest(decimals):
                self.assert_forecast("edges.txt", "--decimals", decimals)

    def test_a_mesh_whose_top_cells_take_most_of_the_memory(self):
        side = 21
        self.write("mesh.txt", "".join(f"{vertex} {vertex - step} 1\n" for vertex in range(side ** 3)
                                       for step in (1, side, side * side) if vertex // step % side > 0))
        self.assert_forecast("mesh.txt", "--undirected")

    def test_a_folded_map(self):
        DrivenMap(1, side=50).write(self.folder / "map.osm")
        self.assert_forecast("map.osm")


if __name__ == "__main__":
    unittest.main()
