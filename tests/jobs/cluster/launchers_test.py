"""What other launchers and job scripts put in the environment."""

import json
import os
import re
import subprocess
import unittest

from builds import PATIENCE, BuildTest, messages, read_trace, with_faults
from program import BYWAY

EARLIER_OUTPUT = "the labels of an earlier build"
CORES = len(os.sched_getaffinity(0))

# Takes from mpirun's ranks all that the program knows it by, and gives it back when MPI starts.
DISGUISE = """\
for name in PMIX_RANK OMPI_COMM_WORLD_RANK OMPI_COMM_WORLD_SIZE; do export "LATE_$name=${!name}"; unset "$name"; done
"""


class LauncherTest(BuildTest):
    def setUp(self):
        super().setUp()
        self.generate("road", 500)
        self.whole = self.build(output="whole.h5")
        self.output.write_text(EARLIER_OUTPUT)

    def start(self, *words, status=0, **variables):
        result = subprocess.run(list(map(str, words)), cwd=self.folder, env=with_faults(**variables), input="1 2\n",
                                capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def built_by(self, *launcher, **variables):
        """Returns each rank's threads."""
        self.start(*launcher, BYWAY, "build", "road.gr", "-o", "out.h5", "--report", "report.json", **variables)
        report = json.loads((self.folder / "report.json").read_text())
        self.assertEqual(report["digest"], self.whole["digest"])
        return [rank["threads"] for rank in report["ranks"]]

    @staticmethod
    def two_ranks(script):
        return ["mpirun", "-np", 2, "bash", "-c", f'{script}\nexec "$@"', "bash"]

    def test_a_process_that_mpi_leaves_alone_is_refused(self):
        for variables in [
            {"PMI_RANK": 1, "PMI_SIZE": 2},
            {"PMI_RANK": 0, "PMI_SIZE": 2},
            {"PMI_ID": 0, "MPI_LOCALNRANKS": 2},
            {"MV2_COMM_WORLD_RANK": 0, "MV2_COMM_WORLD_SIZE": 4},
            {"PALS_RANKID": 3},
            {"PALS_RANKID": 0, "PALS_LOCAL_SIZE": 2},
            {"SLURM_PROCID": 0, "SLURM_STEP_NUM_TASKS": 2, "BYWAY_MPI": "on"},
            # An enclosing step of one task does not hide the launcher inside it.
            {"PALS_RANKID": 1, "PMI_RANK": 0, "PMI_SIZE": 1},
        ]:
            with self.subTest(variables):
                refusal = self.start(BYWAY, "build", "road.gr", "-o", "out.h5", status=2, **variables)
                name, value = next(iter(variables.items()))
                self.assert_one_message(refusal.stderr, f"{name}={value}.*rank 0 of 1.*Open MPI.*mpirun.*BYWAY_MPI=off")
                self.assertEqual(self.output.read_text(), EARLIER_OUTPUT)

    def test_it_answers_no_query_unless_it_is_meant_to_run_apart(self):
        stray = {"PMI_RANK": 1, "PMI_SIZE": 2}
        self.assertEqual(self.start(BYWAY, "query", "whole.h5", status=2, **stray).stdout, "")
        self.assertRegex(self.start(BYWAY, "query", "whole.h5", BYWAY_MPI="off", **stray).stdout, r"^1\t2\t\d+\n$")
        self.assertEqual(len(self.built_by(BYWAY_MPI="off", **stray)), 1)

    def test_ranks_that_are_fewer_than_were_launched_are_refused(self):
        launcher = self.two_ranks(DISGUISE + "export PMI_RANK=$LATE_PMIX_RANK PMI_SIZE=4")
        refusal = self.start(*launcher, BYWAY, "build", "road.gr", "-o", "out.h5", status=2)
        self.assert_one_message(refusal.stderr, "PMI_SIZE=4.*of 2")

    def test_launchers_that_give_only_a_rank_or_nothing(self):
        for script in ["export PALS_RANKID=$LATE_PMIX_RANK SLURM_STEP_NUM_TASKS=2",
                       "export PALS_RANKID=$((1 - LATE_PMIX_RANK))",  # Cray's MPI can renumber the ranks.
                       "export BYWAY_MPI=on SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=$LATE_PMIX_RANK",
                       "export BYWAY_MPI=on"]:
            with self.subTest(script):
                self.assertEqual(len(self.built_by(*self.two_ranks(DISGUISE + script))), 2)

    def test_the_variables_of_an_enclosing_step_do_no_harm(self):
        self.assertEqual(len(self.built_by(*self.two_ranks("export PMI_RANK=0 PMI_SIZE=1 SLURM_STEP_NUM_TASKS=1"))), 2)
        self.assertEqual(len(self.built_by("mpirun", "-np", 1, "env", "SLURM_STEP_NUM_TASKS=4")), 1)

    def test_a_process_on_its_own_never_starts_mpi(self):
        trace = self.folder / "trace"
        for variables, starts in [({}, False), ({"PMI_RANK": 0, "PMI_SIZE": 1}, False), ({"BYWAY_MPI": "on"}, True)]:
            self.built_by(FAULT_TRACE=trace, **variables)
            self.assertEqual(any(event == "start" for _, event, _ in read_trace(trace)), starts)

    def test_ranks_on_one_node_look_for_no_network_unless_a_transport_was_chosen(self):
        def components(*choice):
            inside = ["env", "-u", "OMPI_MCA_pml", "-u", "OMPI_MCA_btl", "OMPI_MCA_pml_base_verbose=10", *choice]
            log = self.start("mpirun", "-np", 2, *inside, BYWAY, "query", "whole.h5").stderr
            return set(re.findall(r"found loaded component (\w+)", log))

        self.assertEqual(components(), {"ob1"})
        self.assertGreater(components("OMPI_MCA_btl=self,vader"), {"ob1"})

    def test_a_bad_command_line_is_named_once_however_late_the_first_rank_is(self):
        late = self.two_ranks('[ "$PMIX_RANK" != 0 ] || sleep 3')
        self.assert_one_message(self.start(*late, BYWAY, "build", "road.gr", "--fast", status=2).stderr, "--fast")

    def test_so_is_one_that_only_a_later_rank_has(self):
        odd = self.two_ranks('[ "$PMIX_RANK" = 0 ] || set -- "$@" --fast')
        self.assert_one_message(self.start(*odd, BYWAY, "query", "whole.h5", status=2).stderr, "--fast")

    def test_a_bad_command_line_does_not_wait_for_processes_that_run_something_else(self):
        stranger = self.two_ranks(f'[ "$PMIX_RANK" != 0 ] || exec sleep {2 * PATIENCE}')
        self.assert_one_message(self.start(*stranger, BYWAY, "info", "--fast", "x.h5", status=2).stderr, "--fast")

    def test_help_is_printed_once(self):
        self.assertEqual(self.start(*self.two_ranks(""), BYWAY, "--help").stdout, self.start(BYWAY, "--help").stdout)

    def test_every_task_that_cannot_wait_for_the_first_says_why_it_ends(self):
        task = {"SLURM_STEP_NUM_TASKS": 2, "SLURM_PROCID": 1}
        self.assertIn("--mpi=pmix", messages(self.start(BYWAY, "query", "whole.h5", status=2, **task).stderr)[0])
        self.assertIn("--fast", messages(self.start(BYWAY, "query", "whole.h5", "--fast", status=2, **task).stderr)[0])

    @unittest.skipIf(CORES < 2, "needs two cores")
    def test_openmps_binding_takes_no_cores_away(self):
        first = min(os.sched_getaffinity(0))
        for variables in [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}, {"GOMP_CPU_AFFINITY": first},
                          {"OMP_PROC_BIND": "master", "OMP_PLACES": "cores"}]:
            with self.subTest(variables):
                self.assertEqual(self.built_by(**variables), [CORES])
                self.assertEqual(self.built_by("taskset", "-c", first, **variables), [1])


if __name__ == "__main__":
    unittest.main()
