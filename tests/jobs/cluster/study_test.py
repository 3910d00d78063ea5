"""A study that is stopped or killed continues, on any number of ranks, to the same file."""

import json
import random
import signal
import subprocess
import sys
import unittest

from builds import LAUNCH_ENVIRONMENT, RESUMABLE, BuildTest, HeldBuild, log_records, random_queries
from program import SOURCE, command

SCENARIOS = 400

# A child's peak starts at that of its parent, so the parent is a small one.
PEAK_MEMORY = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


class StudyTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.generate("road", 600)
        self.build(output="labels.h5")
        self.write("pairs.txt", random_queries(600, 20, closures=0))
        self.write_scenarios(SCENARIOS)
        self.options = ["labels.h5", "--scenarios", "scenarios.csv", "--pairs", "pairs.txt", "--changed-pairs"]
        self.byway("study", *self.options, "-o", "whole.h5")

    def write_scenarios(self, count, closures=3):
        draw = random.Random(1)
        self.write("scenarios.csv", "scenario,closure,probability\n" + "".join(
            f"s{i},{' '.join(f'node:{v}' for v in draw.sample(range(1, 601), closures))},{1 / (i + 2)}\n"
            for i in range(count)))

    def hold_midway(self, ranks=1):
        """At the first step that comes after two rounds."""
        for step in range(3, 100):
            arguments = [*self.options, "--threads", 1, "--resume", "-o", "out.h5"]
            study = HeldBuild(self, arguments, ranks, step, command="study")
            if self.saved_units() >= 2:
                return study
            study.finish(0)
            self.output.unlink()
        self.fail("no round was saved")

    def assert_resumes(self, ranks):
        """Returns how many scenarios were not done again."""
        self.assertFalse(self.output.exists())
        result = self.byway("study", *self.options, "--resume", "--stats", "-o", "out.h5", ranks=ranks)
        self.assertTrue(self.output.read_bytes() == (self.folder / "whole.h5").read_bytes())
        self.assertEqual([path.name for path in self.folder.glob("out*")], ["out.h5"])
        self.output.unlink()
        reused = json.loads(result.stderr.splitlines()[-1])["scenarios_reused"]
        self.assertIn(reused, range(1, SCENARIOS))
        return reused

    def test_a_signal_to_any_rank_stops_it_and_other_ranks_go_on(self):
        for number, ranks, signalled, next_ranks in [(signal.SIGUSR1, 1, [0], 3), (signal.SIGTERM, 3, [2], 1)]:
            with self.subTest(ranks=ranks):
                study = self.hold_midway(ranks)
                study.signal(number, signalled)
                self.assertEqual(study.finish(RESUMABLE).count("stopped by a signal"), 1)
                self.assert_resumes(next_ranks)

    def test_a_killed_study_goes_on_and_does_a_damaged_round_again(self):
        self.hold_midway().kill()
        whole_rounds = self.assert_resumes(ranks=1)
        self.hold_midway().kill()
        [log] = self.logs()
        content = bytearray(log.read_bytes())
        content[next(log_records(log))[-1] - 1] ^= 1
        log.write_bytes(content)
        self.assertEqual(self.assert_resumes(ranks=1), whole_rounds - 1)

    def test_a_checkpoint_is_refused_for_another_study(self):
        self.hold_midway().kill()
        self.write("closed.txt", "17\n")
        self.write("other.txt", random_queries(600, 21, closures=0))
        for options in [[*self.options, "--closed", "closed.txt"], self.options[:-1],
                        [*self.options[:4], "other.txt", "--changed-pairs"]]:
            self.assertIn("cannot resume", self.byway("study", *options, "--resume", "-o", "out.h5", status=1).stderr)
        self.write_scenarios(SCENARIOS, closures=2)
        refusal = self.byway("study", *self.options, "--resume", "-o", "out.h5", status=1).stderr
        self.assertIn("other scenarios", refusal)
        self.write_scenarios(SCENARIOS)
        self.assert_resumes(ranks=1)

    def test_memory_does_not_grow_with_the_scenarios(self):
        self.write("pairs.txt", "1 600\n")
        self.write_scenarios(1, closures=590)
        closures = (self.folder / "scenarios.csv").read_text().splitlines()[1].split(",")[1]
        peaks = []
        for count in 1500, 6000:
            self.write("scenarios.csv", "scenario,closure\n" + "".join(f"s{i},{closures}\n" for i in range(count)))
            study = command("study", *self.options, "--threads", 1, "-o", "out.h5")
            timed = subprocess.run([sys.executable, "-c", PEAK_MEMORY, *study], cwd=self.folder, env=LAUNCH_ENVIRONMENT,
                                   capture_output=True, text=True, check=True)
            peaks.append(1024 * int(timed.stdout))
        self.assertLess(peaks[1] - peaks[0], 4500 * 590 * 4 / 3, "a third of the added closures")


class Script(unittest.TestCase):
    def test_it_differs_from_that_of_a_build_only_in_its_command(self):
        build, study = ((SOURCE / "jobs" / "slurm" / name).read_text().partition("#SBATCH")[2]
                        for name in ("build.sbatch", "study.sbatch"))
        self.assertEqual(build.replace("build", "study").replace("--dry-run | ", ""), study)


if __name__ == "__main__":
    unittest.main()
