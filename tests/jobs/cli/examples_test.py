"""Runs the examples of docs/commands.md, docs/closures.md and docs/label-file.md."""

import contextlib
import csv
import io
import re
import subprocess
import sys
import unittest
from decimal import Decimal
from pathlib import Path
from unittest import mock

import h5py
from driven_map import DrivenMap
from program import BYWAY, ENVIRONMENT, SOURCE, ProgramTest
from road_map import RoadMap, parse_answer


class Examples(ProgramTest):
    def run_examples(self, *pages):
        lines = [line for page in pages
                 for line in re.findall(r"^    (.+)", re.sub("(?s)```.*?```", "", self.page(page)), re.MULTILINE)]
        environment = {**ENVIRONMENT, "PATH": f"{Path(BYWAY).parent}:{ENVIRONMENT['PATH']}"}
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", "\n".join(lines)], cwd=self.folder, env=environment,
                                capture_output=True, text=True, timeout=300)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def test_the_documented_commands_run_in_order(self):
        result = self.run_examples("commands.md", "label-file.md")
        distance = RoadMap.from_dimacs(self.folder / "roads.gr").distance("1", "2000")
        self.assertIn(f"1\t2000\t{distance}\n", result.stdout)
        self.assertIn('DATASET "matrix"', result.stdout)

    def test_the_examples_of_closures_run_in_order(self):
        self.run_examples("closures.md")
        with open(self.folder / "losses.csv", newline="") as file:
            self.assertEqual([row["scenario"] for row in csv.DictReader(file)], ["storm", "works"])

    def test_h5dump_reads_all_of_a_file(self):
        self.byway("build", self.write("pair.gr", "p sp 2 1\na 1 2 4711\n"), "-o", "labels.h5")
        dump = subprocess.run(["h5dump", "labels.h5"], cwd=self.folder, capture_output=True, text=True, check=True)
        self.assertIn("(0): 4711", dump.stdout)
        self.assertEqual(dump.stderr, "")

    def test_the_python_reader_finds_true_distances_in_a_directed_file(self):
        self.check_reader(RoadMap.awkward([str(number) for number in range(300)], seed=1))

    def test_it_does_so_in_a_symmetric_file_with_text_ids_and_decimals(self):
        one_way = RoadMap.awkward([f"é{n}" for n in range(300)], 2, lambda draw: Decimal(draw.randrange(10**6)) / 100)
        back = [arc._replace(edge=f"-{arc.edge}", tail=arc.head, head=arc.tail) for arc in one_way.arcs]
        self.check_reader(RoadMap(one_way.arcs + back))
        self.assertNotIn(b"in_start", (self.folder / "labels.h5").read_bytes())

    def test_it_does_so_with_wide_lanes_and_sparse_ids(self):
        self.check_reader(RoadMap.awkward([str(n * 2**40) for n in range(300)], 3, lambda draw: draw.randrange(2**45)))

    def test_the_second_reader_obeys_a_map_and_the_first_refuses_it(self):
        first, second = re.findall("(?s)```python\n(.*?)```", self.page("label-file.md"))
        self.write("distance.py", first)
        roads = DrivenMap(seed=4)
        roads.write(self.folder / "map.osm")
        self.byway("build", "map.osm", "-o", "map.h5")

        def run(script, source, target):
            with (mock.patch("sys.argv", ["", self.folder / "map.h5", str(source), str(target)]),
                  mock.patch("sys.path", [str(self.folder), *sys.path]),
                  contextlib.redirect_stdout(io.StringIO()) as output):
                exec(script, {"__name__": "__main__"})
            return output.getvalue().strip()

        for source in roads.random.sample(sorted(roads.nodes), 12):
            truths = roads.distances_from(source)
            for target in [*roads.random.sample(sorted(roads.nodes), 5), *roads.neighbours[source], source]:
                truth = f"{Decimal(truths[target]).scaleb(-2)}" if target in truths else "unreachable"
                self.assertEqual(run(second, source, target), truth, (source, target))
        with self.assertRaisesRegex(SystemExit, "only format 1"):
            run(first, source, source)
        with h5py.File(self.folder / "map.h5") as file:
            self.assertNotIn("ids/vertex", file, "a reader of format 1 that ignores the version must fail too")

    @staticmethod
    def page(name):
        return (SOURCE / "docs" / name).read_text()

    def check_reader(self, roads):
        script = re.search("(?s)```python\n(.*?)```", self.page("label-file.md"))[1]
        self.byway("build", self.write("roads.csv", roads.as_table()), "-o", "labels.h5")
        island = roads.arcs[0]
        pairs = [(island.tail, island.head), (island.head, island.tail), (roads.arcs[1].tail, island.head),
                 (island.tail, island.tail), roads.arcs[1][1:3], *roads.queries(30, seed=1, most=0)]
        for source, target in pairs:
            arguments = ["distance.py", self.folder / "labels.h5", source, target]
            with mock.patch("sys.argv", arguments), contextlib.redirect_stdout(io.StringIO()) as output:
                exec(script, {"__name__": "__main__"})
            self.assertEqual(parse_answer(output.getvalue()), roads.distance(source, target), (source, target))


if __name__ == "__main__":
    unittest.main()
