"""The scripts in jobs/slurm, on a real SLURM."""

import csv
import gzip
import json
import os
import subprocess
import sys
import unittest

from builds import RESUMABLE, BuildTest, Gate, random_queries
from one_node_slurm import OneNodeSlurm, obstacle
from program import BYWAY, SOURCE, skip_outside_ci

SCRIPTS = SOURCE / "jobs" / "slurm"


class SlurmTest(BuildTest):
    @classmethod
    def setUpClass(cls):
        cls.slurm = cls.enterClassContext(OneNodeSlurm())

    def setUp(self):
        super().setUp()
        self.generate("road", 3000)
        self.whole = self.build(output="whole.h5")

    def submit(self, options, script, *arguments, **variables):
        job = self.slurm.run("sbatch", "--parsable", *options, SCRIPTS / script, *arguments, cwd=self.folder,
                             **{"BYWAY": BYWAY, **variables})
        self.addCleanup(self.slurm.cancel, job)
        return job

    def log(self, job):
        return "".join(path.read_text() for path in sorted(self.folder.glob(f"slurm-{job}[._]*")))

    def assert_ends(self, job, status, restarts=0):
        self.slurm.wait_for_end(job)
        record = self.slurm.job(job)
        self.assertEqual((record["ExitCode"], record["Restarts"]), (f"{status}:0", str(restarts)), self.log(job))

    def submit_held_build(self, **variables):
        gate = Gate(self.folder, self.whole["units_computed"] // 2)
        job = self.submit(["--ntasks=2", "--time=60"], "build.sbatch", "road.gr", "-o", "out.h5",
                          "--report", "report.json", BYWAY=str(gate.program), **variables)
        self.addCleanup(gate.open)
        self.slurm.wait_until(gate.is_reached, "the build is under way")
        return job, gate

    def join(self, job, status):
        result = subprocess.run([SCRIPTS / "join-answers.sh", self.folder / "parts" / job],
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, status, result.stderr + self.log(job))
        return result

    def test_an_array_answers_in_the_order_of_the_queries(self):
        lines = random_queries(3000, 101).splitlines()
        lines[0], lines[40], lines[90] = "source target", "# note", "1 9999"
        self.write("queries.txt", "\n".join(lines))
        self.write("closed.txt", "17\n")
        options = ["--route", "--closed", "closed.txt"]
        job = self.submit(["--array=0-2"], "query-array.sbatch", "whole.h5", "queries.txt", "parts", *options)
        self.slurm.wait_for_end(job)
        expected = self.byway("query", "whole.h5", *options, stdin="\n".join(lines), status=1)
        joined = self.join(job, status=1)
        self.assertEqual((joined.stdout, joined.stderr), (expected.stdout, expected.stderr))
        self.assertIn("91", joined.stderr)

        (self.folder / "parts" / job / "2-of-3.tsv").unlink()
        incomplete = self.join(job, status=1)
        self.assertEqual(incomplete.stdout, "")
        self.assertIn("have not finished: 2\n", incomplete.stderr)

    def test_an_array_may_have_more_tasks_than_queries(self):
        self.write("queries.txt", "1 2000 7\n")
        job = self.submit(["--array=1-2"], "query-array.sbatch", "whole.h5", "queries.txt", "parts")
        self.slurm.wait_for_end(job)
        self.assertEqual(self.join(job, status=0).stdout, self.byway("query", "whole.h5", "queries.txt").stdout)

    def test_an_array_task_that_fails_leaves_no_answers(self):
        self.write("queries.txt", "1 2\n")
        (self.folder / "queries.gz").write_bytes(gzip.compress(b"1 2\n"))
        jobs = {cause: self.submit(["--array=1"], "query-array.sbatch", *files)
                for cause, files in {"none.h5": ["none.h5", "queries.txt", "parts"],
                                     "not plain text": ["whole.h5", "queries.gz", "parts"],
                                     "one collection": ["whole.h5", "queries.txt", "parts", "--geojson"]}.items()}
        for cause, job in jobs.items():
            self.slurm.wait_for_end(job)
            self.assertIn(cause, self.log(job))
            self.assertEqual(self.join(job, status=1).stdout, "")

    def submit_from_a_step(self, plug_in, *arguments):
        first_only = ["sh", "-c", '[ "$SLURM_PROCID" != 0 ] || exec "$@"', "sh"]
        job = self.slurm.run("srun", "--ntasks=2", f"--mpi={plug_in}", *first_only, "sbatch", "--parsable", *arguments,
                             cwd=self.folder, BYWAY=BYWAY)
        self.addCleanup(self.slurm.cancel, job)
        return job

    def test_a_job_may_be_submitted_from_inside_a_step(self):
        self.write("queries.txt", "1 2000 7\n")
        for plug_in in ["none", "pmix"]:
            job = self.submit_from_a_step(plug_in, "--array=1", SCRIPTS / "query-array.sbatch", "whole.h5",
                                          "queries.txt", "parts")
            self.slurm.wait_for_end(job)
            self.assertEqual(self.join(job, status=0).stdout, self.byway("query", "whole.h5", "queries.txt").stdout)
        job = self.submit_from_a_step("pmi2", "--ntasks=1", SCRIPTS / "build.sbatch", "road.gr", "-o", "out.h5")
        self.assert_ends(job, status=0)
        self.assertEqual(self.info("out.h5")["digest"], self.whole["digest"])

    def test_a_build_that_fails_is_not_requeued(self):
        job = self.submit(["--ntasks=2"], "build.sbatch", "none.gr", "-o", "out.h5")
        self.assert_ends(job, status=1)
        self.assert_one_message(self.log(job), "none.gr")

    def test_a_step_that_writes_nothing_fails_even_beside_an_older_output(self):
        for output in ["-o", "out.h5"], ["--output=whole.h5"]:
            job = self.submit([], "build.sbatch", "road.gr", *output, BYWAY="true")
            self.assert_ends(job, status=1)
            self.assertIn("without writing", self.log(job))
        for options in ["-owhole.h5"], ["-o", "out.h5", "--dry-run"]:
            self.assert_ends(self.submit([], "build.sbatch", "road.gr", *options), status=0)

    def test_a_cancelled_build_is_not_requeued(self):
        job, gate = self.submit_held_build()
        self.slurm.run("scancel", job)
        gate.wait_for_signals(2)
        gate.open()
        self.slurm.wait_for_end(job)
        self.assertEqual(self.slurm.job(job)["JobState"], "CANCELLED")
        self.assertGreater(self.saved_units(), 0)

    def test_a_build_gives_up_after_its_last_requeue(self):
        job, gate = self.submit_held_build(BYWAY_MAX_REQUEUES="0")
        self.slurm.run("scancel", "--batch", "--signal=USR1", job)
        gate.wait_for_signals(2)
        gate.open()
        self.assert_ends(job, status=RESUMABLE)
        self.assertIn("giving up", self.log(job))

    def test_a_study_gives_what_one_process_gives(self):
        self.write("scenarios.csv", "scenario,closure\n" + "".join(f"s{v % 60},{v}\n" for v in range(1, 3000, 7)))
        self.write("pairs.txt", random_queries(3000, 40, closures=0))
        arguments = ["whole.h5", "--scenarios", "scenarios.csv", "--pairs", "pairs.txt", "-o"]
        self.assert_ends(self.submit(["--ntasks=2"], "study.sbatch", *arguments, "job.csv"), status=0)
        self.byway("study", *arguments, "alone.csv")
        self.assertEqual((self.folder / "job.csv").read_text(), (self.folder / "alone.csv").read_text())

    def test_a_task_uses_the_cpus_that_it_asked_for(self):
        job = self.submit(["--cpus-per-task=2"], "build.sbatch", "road.gr", "-o", "out.h5", "--report", "report.json")
        self.assert_ends(job, status=0)
        [rank] = json.loads((self.folder / "report.json").read_text())["ranks"]
        self.assertEqual(rank["threads"], min(2, len(os.sched_getaffinity(0))))

    def test_a_sweep_times_what_fits_the_allocation_and_models_the_rest(self):
        job = self.submit([], "scaling.sbatch", "road.gr", "--ranks", "1,2,4", "--threads", "1,2", "--repeats", 1,
                          "-o", "results/road", BYWAY_SOURCE=str(SOURCE), PYTHON=sys.executable)
        self.assert_ends(job, status=0)
        results = self.folder / "results"
        self.assertCountEqual([path.name for path in results.iterdir()], ["road.csv", "road-ranks.csv", "road.png"])
        self.assertTrue((results / "road.png").read_bytes().startswith(b"\x89PNG"))
        rows = list(csv.DictReader((results / "road.csv").read_text().splitlines()))
        self.assertEqual(
            [(row["ranks"], row["threads"], row["basis"], bool(row["seconds"]), bool(row["model_seconds"]))
             for row in rows],
            [("1", "1", "measured", True, True), ("1", "2", "measured", True, False),
             ("2", "1", "measured", True, True), ("4", "1", "model", False, True)],
        )
        self.assertEqual({row["digest"] for row in rows}, {self.whole["digest"]})
        for row, column in [(rows[2], ""), (rows[3], "model_")]:
            speedup = float(rows[0][f"{column}seconds"]) / float(row[f"{column}seconds"])
            self.assertAlmostEqual(float(row[f"{column}efficiency"]) * int(row["ranks"]) / speedup, 1, delta=0.02)
        ranks = csv.DictReader((results / "road-ranks.csv").read_text().splitlines())
        self.assertEqual([rank["rank"] for rank in ranks], list("00010123"))

    # SLURM looks at time limits every 30 s. The tests whose names sort before this one's use up most of that wait.
    def test_a_time_limit_requeues_a_build_which_then_resumes(self):
        job, gate = self.submit_held_build()
        self.slurm.run("scontrol", "update", f"JobId={job}", "TimeLimit=2")
        gate.wait_for_signals(2)
        self.slurm.run("scontrol", "update", f"JobId={job}", "TimeLimit=60")
        self.slurm.run("scontrol", "hold", job)
        gate.open()
        self.slurm.wait_until(lambda: self.slurm.job(job)["JobState"] == "PENDING", "the job is back in the queue")
        self.assertFalse(self.output.exists())
        saved = self.saved_units()
        self.assertGreater(saved, 0)

        self.slurm.run("scontrol", "release", job)
        self.assert_ends(job, status=0, restarts=1)
        report = json.loads((self.folder / "report.json").read_text())
        self.assertEqual(report["digest"], self.whole["digest"])
        self.assertEqual([rank["threads"] for rank in report["ranks"]], [1, 1])
        self.assertEqual(sum(rank["units_reused"] for rank in report["ranks"]), saved)
        self.assertRegex(self.log(job), "(?s)stopped by a signal.*requeueing.*resuming from")
        self.assertFalse(self.checkpoint.exists())


if __name__ == "__main__":
    skip_outside_ci(obstacle())
    unittest.main()
