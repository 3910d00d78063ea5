"""`byway query` against Dijkstra, and its promises about errors, pipes and statistics."""

import json
import select
import subprocess
import unittest
from decimal import Decimal

from program import ProgramTest, command
from road_map import RoadMap, as_lines, parse_answer

NUMBERS = [str(number) for number in range(1, 91)]

# Records 1 and 2 are parallel, and 4 is one-way.
TRIANGLE = "p sp 4 5\na 1 2 3\na 1 2 5\na 2 1 3\na 2 3 4\na 1 3 20\n"


class AgainstDijkstra(ProgramTest):
    def check(self, roads, *build_options, shared=()):
        self.write("roads.csv", roads.as_table())
        self.write("closed.txt", "# works\n" + "\n".join(shared))
        self.byway("build", "roads.csv", "-o", "labels.h5", *build_options)
        queries = roads.queries(150, seed=1)
        self.write("queries.txt", as_lines(queries))
        query = ("query", "labels.h5", "queries.txt", "--closed", "closed.txt")
        plain = self.byway(*query, "--threads", 3).stdout.splitlines()
        routed = self.byway(*query, "--route", "--preload", "--threads", 1).stdout.splitlines()
        self.assertEqual(plain, [line.rpartition("\t")[0] for line in routed])
        for (source, target, *closures), line in zip(queries, routed, strict=True):
            closures += shared
            *ends, answer, route = line.split("\t")
            truth, route = roads.distance(source, target, closures), route.split()
            self.assertEqual((ends, parse_answer(answer)), ([source, target], truth), closures)
            self.assertEqual(route[:1] + route[-1:], [] if truth is None else ends)
            self.assertEqual(roads.length(route, closures), truth or 0)

    def test_every_kind_of_closure_gives_the_true_distance_and_route(self):
        self.check(RoadMap.awkward(NUMBERS, seed=1))

    def test_compact_labels_give_the_same(self):
        self.check(RoadMap.awkward(NUMBERS, seed=2), "--compact")

    def test_shared_closures_add_to_each_line(self):
        roads = RoadMap.awkward(NUMBERS, seed=3)
        shared = ["17", "node:60", "road:30:31", "arc:70:71", *(f"edge:{arc.edge}" for arc in roads.arcs[::9])]
        self.check(roads, shared=shared)
        self.check(roads, "--compact", shared=shared)

    def test_ids_may_be_text(self):
        self.check(RoadMap.awkward([f"Zürich-{number}" for number in NUMBERS], seed=4))

    def test_ids_keep_all_64_bits(self):
        self.check(RoadMap.awkward([str(sign * (2**63 - 1 - 3 * i)) for i in range(40) for sign in (1, -1)], seed=5))

    def test_decimal_weights_add_up_exactly(self):
        self.check(RoadMap.awkward(NUMBERS, seed=6, weight=lambda draw: Decimal(draw.randrange(10**5)) / 10**4))

    def test_detours_far_longer_than_32_bits_do_not_wrap(self):
        self.check(RoadMap.awkward(NUMBERS, seed=7, weight=lambda draw: draw.choice((1, 2, 2**31 - 1, 2**50))))


class OnATriangle(ProgramTest):
    def setUp(self):
        super().setUp()
        self.byway("build", self.write("triangle.gr", TRIANGLE), "-o", "labels.h5")

    def answers(self, lines, *options):
        result = self.byway("query", "labels.h5", *options, stdin="\n".join(lines))
        return [line.split("\t")[2] for line in result.stdout.splitlines()]

    def test_each_closure_closes_what_it_names_and_no_more(self):
        expected = {
            "1 3": "7", "3 1": "unreachable", "1 4": "unreachable", "4 4": "0", "1 1 2": "0",
            "1 3 2": "20", "1 3 2 node:2 2": "20", "1 3 1": "unreachable", "1 3 3": "unreachable",
            "1 1 1": "unreachable", "1 3 edge:1": "9", "1 3 edge:1 edge:1": "9", "1 3 edge:2": "7",
            "1 3 edge:1 edge:2": "20", "1 3 arc:1:2": "20", "2 1 arc:1:2": "3", "2 1 road:1:2": "unreachable",
            "1 3 road:3:2": "20",
        }
        self.assertEqual(dict(zip(expected, self.answers(expected))), expected)

    def test_a_file_and_a_line_can_each_close_one_of_two_parallel_arcs(self):
        for in_file, on_line, alone in (("edge:1", "edge:2", "9"), ("edge:2", "edge:1", "7")):
            answers = self.answers([f"1 3 {on_line}", "1 3"], "--closed", self.write("closed.txt", in_file))
            self.assertEqual(answers, ["20", alone])

    def test_blank_lines_comments_and_a_header_get_no_answer(self):
        self.assertEqual(self.answers(["\ufeffsource,target\r", "", "# why", "1,3 # 2\r", " \t", "1;2"]), ["7", "3"])
        self.assertEqual(self.answers([]), [])

    def test_a_bad_line_gets_an_error_and_the_others_their_answers(self):
        causes = {
            "1 9": "no vertex 9", "0 1": "no vertex 0", "1 3 node:9": "no vertex 9", "1 1 9": "no vertex 9",
            "1 3 1 x": "no vertex x", "1 3 road:1:4": "no road between 1 and 4", "1 3 arc:3:2": "no arc from 3 to 2",
            "1 3 edge:6": "no edge 6", "1 3 way:1": "no way 1", "1 3 road:1": "two vertices",
            "1 3 lane:1": "no closure", "1": "a source and a target", '1 3 "2': "quote",
            f"1 {2**32 + 1}": "no vertex", f"1 {2**64 + 1}": "no vertex",
        }
        result = self.byway("query", "labels.h5", stdin="".join(f"{line}\n\n1 3\n" for line in causes), status=1)
        self.assertEqual([line.split("\t")[2] for line in result.stdout.splitlines()], ["error", "7"] * len(causes))
        for index, (cause, message) in enumerate(zip(causes.values(), result.stderr.splitlines(), strict=True)):
            self.assertRegex(message, f"line {3 * index + 1}: .*{cause}")

    def test_order_and_line_numbers_hold_over_many_batches(self):
        lines = ["1 2", "1 3", "2 3"] * 9000 + ["1 9"]
        result = self.byway("query", "labels.h5", "--threads", 3, stdin="\n".join(lines), status=1)
        self.assertTrue(result.stdout == "1\t2\t3\n1\t3\t7\n2\t3\t4\n" * 9000 + "1\t9\terror\n")
        self.assertIn("line 27001:", result.stderr)

    def test_a_bad_or_missing_file_stops_all_answers(self):
        self.write("closed.txt", "2\nroad:1:4\n")
        for arguments, cause in ((("--closed", "closed.txt"), r"closed.txt\D+2.*no road"),
                                 (("--closed", "absent.txt"), "absent.txt"), (("absent.txt",), "absent.txt")):
            result = self.byway("query", "labels.h5", *arguments, stdin="1 3\n", status=1)
            self.assertEqual(result.stdout, "")
            self.assertRegex(result.stderr, cause)

    def test_stats_end_standard_error(self):
        result = self.byway("query", "labels.h5", "--stats", stdin="1 3\n# no query\n1 9\n1 3 2\n", status=1)
        stats = json.loads(result.stderr.splitlines()[-1])
        self.assertEqual(stats["queries"], 3)
        self.assertGreater(stats["seconds"], 0)

    def test_a_parent_can_converse_with_a_worker_whose_file_is_rebuilt(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command("query", "labels.h5"), cwd=self.folder, bufsize=0, **pipes) as worker:
            def ask(text):
                worker.stdin.write(text.encode())
                self.assertTrue(select.select([worker.stdout], [], [], 60)[0], f"no answer to {text!r}")
                return worker.stdout.readline().decode()

            self.assertEqual(ask("1 3\n"), "1\t3\t7\n")
            self.byway("build", "triangle.gr", "--unweighted", "-o", "labels.h5")
            self.assertEqual(ask("1 9\n\n# more to come\n1 3"), "1\t9\terror\n")
            self.assertEqual(ask(" 2\n"), "1\t3\t20\n")
        self.assertEqual(worker.returncode, 1)

    def test_answers_that_cannot_be_written_are_a_failure(self):
        with open("/dev/full", "w") as full:
            result = subprocess.run(command("query", "labels.h5"), cwd=self.folder, input=b"1 3\n", stdout=full,
                                    stderr=subprocess.PIPE, timeout=60)
        self.assertEqual(result.returncode, 1)
        self.assertIn(b"No space left", result.stderr)


class OnOtherInput(ProgramTest):
    def test_a_way_closes_all_its_segments_also_in_exported_labels(self):
        nodes = "".join(f'<node id="{i}" lat="0" lon="0.00{i}"/>' for i in range(1, 5))
        ways = "".join(
            f'<way id="{way}">' + "".join(f'<nd ref="{i}"/>' for i in path) + '<tag k="highway" v="road"/></way>'
            for way, path in ((70, "123"), (80, "143"))
        )
        self.byway("build", self.write("map.osm", f'<osm version="0.6">{nodes}{ways}</osm>'), "-o", "labels.h5")
        queries = "1 3 way:70\n3 2 way:70\n"
        result = self.byway("query", "labels.h5", "--route", stdin=queries)
        self.assertEqual([line.split("\t")[3] for line in result.stdout.splitlines()], ["1 4 3", ""])

        self.byway("export", "labels.h5", "--vertices", "1,2,3", "-o", "part.h5")
        self.assertEqual(*(self.byway("query", name, stdin=queries).stdout for name in ("labels.h5", "part.h5")))
        self.assertRegex(self.byway("query", "part.h5", stdin="1 3 way:80\n", status=1).stderr, "way 80 is missing")

    def test_quotes_keep_an_id_with_blanks_together(self):
        self.write("towns.csv", "from,to,weight\nOld Town,Mill Lane,1.25\nMill Lane,Port,2.25\nOld Town,Port,9\n")
        self.byway("build", "towns.csv", "-o", "labels.h5")
        result = self.byway("query", "labels.h5", "--route", stdin='"Old Town" Port\n"Old Town" Port "node:Mill Lane"')
        self.assertEqual(result.stdout.splitlines(), ['Old Town\tPort\t3.5\t"Old Town" "Mill Lane" Port',
                                                      'Old Town\tPort\t9\t"Old Town" Port'])

    def test_a_two_way_scheme_refuses_to_close_one_direction(self):
        self.byway("build", self.write("path.gr", "p tw 3 2\n1 2\n2 3\n"), "--scheme", "connectivity", "-o", "path.h5")
        result = self.byway("query", "path.h5", stdin="1 3\n1 3 arc:1:2\n1 3 road:1:2\n", status=1)
        self.assertEqual(result.stdout, "1\t3\tconnected\n1\t3\terror\n1\t3\tunreachable\n")
        self.assertIn("one direction", result.stderr)


if __name__ == "__main__":
    unittest.main()
