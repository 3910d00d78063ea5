"""byway live, as a user runs it."""

import json
import signal
import subprocess
import unittest

from program import ENVIRONMENT, ProgramTest, command

# A ring of six with roads of length 10, and a slower second road from 1 to 2, which is edges 13 and 14.
RING = [(v, v % 6 + 1, 10) for v in range(1, 7)] + [(1, 2, 15)]

STREETS = """<?xml version="1.0"?>
<osm version="0.6">
 <node id="1" lat="50.000" lon="6.000"/><node id="2" lat="50.001" lon="6.000"/><node id="3" lat="50.001" lon="6.001"/>
 <way id="70"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
 <way id="71"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
</osm>
"""


class LiveTest(ProgramTest):
    def build_ring(self, *options):
        arcs = "".join(f"a {u} {v} {w}\na {v} {u} {w}\n" for u, v, w in RING)
        self.write("ring.gr", f"p sp 6 {2 * len(RING)}\n{arcs}")
        self.byway("build", "ring.gr", "-o", "labels.h5", *options)

    def converse(self, *script, status=0, job="live", labels="labels.h5"):
        """Each item is an update, or a query and its answer. Returns standard error."""
        lines = [item if isinstance(item, str) else item[0] for item in script]
        result = self.byway(job, labels, stdin="\n".join(lines) + "\n", status=status)
        expected = [str(item[1]) for item in script if not isinstance(item, str)]
        self.assertEqual([line.split("\t")[2] for line in result.stdout.splitlines()], expected, result.stderr)
        return result.stderr

    def test_every_kind_of_update_shows_in_the_next_answer(self):
        self.build_ring()
        self.converse(
            ("1 3", 20),
            "set road:2:3 4  # roadworks are over",
            ("3 1", 14),
            "set arc:2:3 0",
            ("1 3", 10),
            ("3 1", 14),
            "remove edge:1",
            ("1 3", 15),
            ("1 3 edge:13", 40),
            "add arc:1:4 1",
            ("1 4", 1),
            ("4 1", 24),
            ("1 4 edge:15", 25),
            "add node:99",
            ("99 99", 0),
            ("1 99", "unreachable"),
            "add road:99:4 2",
            "add road:99:1 2",
            ("4 1", 4),
            ("4 1 99", 24),
            ("4 1 road:1:99 node:3", 30),
            "remove 4",
            ("4 4", "unreachable"),
            ("3 5 4", 34),
            "add node:4",
            ("4 4", 0),
            ("3 4", "unreachable"),
        )

    def test_a_bad_line_is_reported_and_changes_nothing(self):
        self.build_ring()
        causes = {
            "add road:1:7 5": "no vertex 7",
            "add road:1:3 -5": "negative",
            "add road:1:3 nan": "expected a weight",
            "add road:1:3 0.5": "steps of 1",
            "add road:1:3 1e30": "too large",
            "add road:1:3": "too few",
            "add road:1:3 1,5": "too many",
            "add edge:3 5": "can be added",
            "add node:2": "exists already",
            "add node:": "cannot be a vertex's id",
            "set arc:1:3 1": "no arc from 1 to 3",
            "set 2 1": "have a weight",
            "remove 2 3": "too many",
            "remove way:1": "no way 1",
            'remove "2': "quote",
            "remove": "too few",
            "save": "too few",
            "save missing/labels.h5": "nothing was saved",
        }
        messages = self.converse(*causes, ("1 3", 20), status=1).splitlines()
        self.assertEqual(len(messages), len(causes))
        for number, (message, cause) in enumerate(zip(messages, causes.values()), 1):
            self.assertIn(f"line {number}: ", message)
            self.assertIn(cause, message)

    def test_queries_read_and_print_as_in_the_query_command(self):
        self.build_ring()
        lines = 'from,to\n\n# none\n1,4\n1.0 4 2 2\n1 9\n1\n1 4 road:1:4\n1 "4\n1 2 edge:1 arc:1:6\n2 2 2\n1 2 x:y'
        live, query = (self.byway(job, "labels.h5", stdin=lines, status=1) for job in ("live", "query"))
        self.assertEqual(live.stdout, query.stdout)
        self.assertEqual(live.stderr.count("\n"), query.stderr.count("\n"))

    def test_text_ids_and_decimal_weights_survive_a_save(self):
        self.write("roads.csv", "id,source,target,length\na,set,stop:1,1.25\nb,stop:1,mill,2\n")
        self.byway("build", "roads.csv", "-o", "labels.h5", "--undirected")
        queries = [('"set" stop:2', "1.75"), ('"set" stop:2 edge:1', "unreachable"), ("mill stop:2 edge:a", "2.5")]
        self.converse("add node:stop:2", "add road:stop:1:stop:2 0.5", *queries, 'save "the state.h5"')
        self.converse(*queries, job="query", labels="the state.h5")

    def test_a_text_id_that_reads_as_a_number_is_not_an_added_edge(self):
        self.write("roads.csv", "id,source,target,length\n001,a,b,5\nx,b,c,5\n01,a,c,50\n")
        self.byway("build", "roads.csv", "-o", "labels.h5", "--undirected")
        self.converse(
            ("a c edge:001", 50),
            "add road:a:c 7",
            ("a c edge:1", 10),
            ("a c edge:001 edge:01", 7),
            "set edge:01 20",
            "remove edge:001",
            ("a c", 7),
            ("a c edge:1", 20),
        )

    def test_ways_can_be_removed_and_closed_and_survive_a_save(self):
        self.write("streets.osm", STREETS)
        self.byway("build", "streets.osm", "-o", "labels.h5")
        queries = [("1 2", "unreachable"), ("4 3", 7), ("4 2 way:71", "unreachable")]
        self.converse("remove way:70", "add node:4", "add road:4:3 7", *queries, "save saved.h5")
        self.converse(*queries, job="query", labels="saved.h5")
        self.byway("verify", "saved.h5")

    def test_a_save_without_updates_gives_the_same_labels(self):
        for options in ("--compact", "--scheme planar --epsilon 0.25", "--scheme nets --unweighted"):
            self.build_ring(*options.split())
            self.converse("save saved.h5")
            self.assertEqual(self.info("saved.h5")["digest"], self.info("labels.h5")["digest"])

    def test_a_save_may_replace_the_labels_in_use(self):
        self.build_ring()
        self.converse("remove 2", "save labels.h5", "remove 5", ("1 3", "unreachable"), ("1 6 edge:11", 10))
        self.converse(("1 3", 40), job="query")
        self.assertEqual(self.info("labels.h5")["vertices"], 5)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["labels.h5", "ring.gr"])

    def test_a_failed_save_keeps_the_earlier_file_and_the_stream_goes_on(self):
        self.byway("generate", "grid", "--vertices", 400, "-o", "grid.gr")
        self.byway("build", "grid.gr", "-o", "labels.h5")
        self.write("saved.h5", "earlier")
        lines = "add road:1:400 0\nsave saved.h5\n1 400\n"
        result = self.byway("live", "labels.h5", "--max-separator", 2, stdin=lines, status=1)
        self.assertIn("line 2: nothing was saved", result.stderr)
        self.assertEqual(result.stdout, "1\t400\t0\n")
        self.assertEqual((self.folder / "saved.h5").read_text(), "earlier")

    def start_live(self, *options):
        signal.alarm(120)
        self.addCleanup(signal.alarm, 0)
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        arguments = command("live", "labels.h5", *options)
        return subprocess.Popen(arguments, cwd=self.folder, env=ENVIRONMENT, text=True, **pipes)

    def test_the_next_answer_proves_that_a_save_is_over(self):
        self.byway("generate", "grid", "--vertices", 2500, "-o", "grid.gr")
        self.byway("build", "grid.gr", "-o", "labels.h5", "--scheme", "planar")
        with self.start_live() as worker:
            print("remove 7\nsave saved.h5\nremove 8\n1 1", file=worker.stdin, flush=True)
            self.assertEqual(worker.stdout.readline(), "1\t1\t0\n")
            self.assertTrue((self.folder / "saved.h5").exists())
            self.assertEqual(worker.communicate(), ("", ""))
        self.converse(("7 7", "error"), ("8 8", 0), job="query", labels="saved.h5", status=1)

    def test_answers_overtake_a_background_save(self):
        self.byway("generate", "grid", "--vertices", 10000, "-o", "grid.gr")
        self.byway("build", "grid.gr", "-o", "labels.h5", "--scheme", "planar")
        lines = "remove 7\nsave saved.h5\nremove 8\n1 8\n"
        merged = subprocess.run(
            command("live", "labels.h5", "--background-saves"), input=lines, cwd=self.folder, env=ENVIRONMENT,
            text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=True, timeout=120,
        )
        announcement = "byway: standard input, line 2: saved saved.h5"
        self.assertEqual(merged.stdout.splitlines(), ["1\t8\tunreachable", announcement])
        self.converse(("7 7", "error"), ("8 8", 0), job="query", labels="saved.h5", status=1)

    def test_a_hundred_pending_updates_are_answered_from_the_labels(self):
        self.byway("generate", "grid", "--vertices", 10000, "-o", "grid.gr")
        vertices = range(150, 9650, 95)
        updates = [f"remove road:{v}:{v + 1}" if v % 2 else f"add road:{v}:{v + 202} 1" for v in vertices]
        queries = [f"{v} {10001 - v}" for v in range(1, 5000, 190)]
        lines = "\n".join(updates + queries) + "\n"
        for scheme, reading in ("planar", []), ("nets", ["--unweighted"]):
            self.byway("build", "grid.gr", "-o", "exact.h5", *reading)
            self.byway("build", "grid.gr", "-o", "labels.h5", "--scheme", scheme, "--epsilon", 1, *reading)
            result = self.byway("live", "labels.h5", "--rebuild-after", 1000, "--stats", stdin=lines)
            stats = json.loads(result.stderr)
            self.assertEqual((stats["updates"], stats["swaps"], stats["graph_searches"]), (100, 0, 0))
            truths = self.byway("live", "exact.h5", stdin=lines).stdout.splitlines()
            for answer, truth in zip(result.stdout.splitlines(), truths, strict=True):
                self.assertTrue(1 <= int(answer.split()[2]) / int(truth.split()[2]) <= 2, (scheme, answer, truth))

    def test_a_graph_outside_the_class_is_answered_and_saved_as_cells(self):
        self.build_ring("--scheme", "nets", "--unweighted", "--epsilon", "0.1")
        queries = [("1 4", 2), ("4 1", 3)]
        self.assertIn("--scheme cells", self.converse("add arc:1:4 2", *queries, "save saved.h5"))
        self.assertEqual(self.info("saved.h5")["scheme"], "cells")
        self.converse(*queries, job="query", labels="saved.h5")

    def test_labels_that_cannot_follow_updates_are_refused(self):
        self.build_ring("--scheme", "connectivity")
        self.assertIn("cells, planar or nets", self.converse(status=1))
        self.build_ring()
        self.byway("export", "labels.h5", "--vertices", "1,2", "-o", "part.h5")
        self.assertIn("whole label file", self.converse(status=1, labels="part.h5"))

    def test_a_parent_process_can_converse_across_swaps(self):
        self.build_ring()
        with self.start_live("--rebuild-after", 3, "--stats") as worker:
            for weight in range(2000):
                print(f"set road:3:4 {weight}\n3 4\nset road:3:4 1", file=worker.stdin, flush=True)
                self.assertEqual(worker.stdout.readline(), f"3\t4\t{min(weight, 50)}\n")
            stats = json.loads(worker.communicate()[1])
        self.assertEqual((worker.returncode, stats["queries"], stats["updates"]), (0, 2000, 4000))
        self.assertGreater(stats["swaps"], 0)


if __name__ == "__main__":
    unittest.main()
