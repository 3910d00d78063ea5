"""Uses an installed copy and the Debian package as a user would, outside the source folder."""

import os
import re
import shutil
import subprocess
import unittest

from program import ENVIRONMENT, SOURCE, ProgramTest

BUILD = os.environ.get("BYWAY_BUILD", SOURCE / "build")
CMAKE = os.environ.get("CMAKE", "cmake")
CPACK = os.environ.get("CPACK", "cpack")

TRIANGLE = "p sp 3 3\na 1 2 1.5\na 2 3 2\na 1 3 9\n"


class Installed(ProgramTest):
    def call(self, *arguments, stdin="", status=0):
        result = subprocess.run(list(map(str, arguments)), cwd=self.folder, env=ENVIRONMENT, input=stdin,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600)
        self.assertEqual(result.returncode, status, result.stdout)
        return result.stdout

    def threads_started(self, *wrapper):
        self.call("strace", "-f", "-e", "trace=clone,clone3", "-o", "calls", *wrapper, "out/detour", "larger.gr", 1, 3)
        return (self.folder / "calls").read_text().count("CLONE_THREAD")

    def test_the_documented_example_builds_against_a_moved_installation(self):
        self.call(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "prefix")
        lists, detour, batch = re.findall(r"(?s)```\w+\n(.*?)```", (SOURCE / "docs/library.md").read_text())
        self.write("CMakeLists.txt", lists + lists[lists.index("add_executable"):].replace("detour", "batch"))
        self.write("detour.cpp", detour)
        self.write("batch.cpp", batch)
        self.call(CMAKE, "-S", ".", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_STANDARD=17",
                  "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror")
        self.call(CMAKE, "--build", "out")

        self.assertEqual(self.call("out/batch"), "11\n9\n1 2 11\n")
        self.write("roads.gr", TRIANGLE)
        self.assertEqual(self.call("out/detour", "roads.gr", 1, 3), "open 3.5\nroad:1:2 9\n")
        self.assertEqual(self.call("out/detour", "roads.gr", 1, 4, status=1), "there is no vertex 4\n")
        self.call(prefix / "bin/byway", "build", "roads.gr", "-o", "by-program.h5")
        self.assertEqual(self.info("labels.h5")["digest"], self.info("by-program.h5")["digest"])

        if shutil.which("strace") and len(os.sched_getaffinity(0)) > 1:
            # OpenMP binds the host program to one core as it loads. The builder must still use them all.
            self.byway("generate", "road", "--vertices", 5000, "-o", "larger.gr")
            on_one_core = self.threads_started("taskset", "-c", min(os.sched_getaffinity(0)))
            self.assertGreater(self.threads_started("env", "OMP_PROC_BIND=true"), on_one_core)

        symbols = self.call("nm", "-DCj", "--defined-only", next(prefix.rglob("libbyway.so"))).splitlines()
        self.assertEqual([name for name in symbols if "byway::v1::" not in name or "::State::" in name], ["BYWAY_1"])

    def test_an_hdf5_that_cannot_turn_its_locks_off_is_refused(self):
        # Stand-ins for the searches up to HDF5's, and for the next, which ends the script.
        self.write("FindMPI.cmake", "")
        self.write("FindOpenMP.cmake", 'message(FATAL_ERROR "accepted")')
        for version, verdict in [("1.10.7", "accepted"), ("1.12.0", "this is 1.12.0"), ("1.12.1", "accepted")]:
            self.write("FindHDF5.cmake", f"set(HDF5_VERSION {version})\nset(HDF5_IS_PARALLEL ON)")
            said = self.call(CMAKE, f"-DCMAKE_MODULE_PATH={self.folder}", "-P", SOURCE / "cmake/Dependencies.cmake",
                             status=1)
            self.assertIn(verdict, " ".join(said.split()))

    @unittest.skipUnless(shutil.which("h5pcc.mpich"), "needs MPICH and its HDF5")
    def test_the_documented_options_choose_another_mpi(self):
        options = re.search(r"bootstrap build (.*mpich.*)", (SOURCE / "docs/clusters.md").read_text())[1].split()
        self.call(CMAKE, "-S", SOURCE, "-B", "out", "-G", "Unix Makefiles", "-DBYWAY_TESTS=OFF",
                  "-DBYWAY_BENCHMARKS=OFF", *options)
        for name in ["flags.make", "link.txt"]:
            settings = (self.folder / "out/jobs/cli/CMakeFiles/byway.dir" / name).read_text()
            self.assertIn("hdf5/mpich", settings)
            self.assertNotIn("openmpi", settings)

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs dpkg-dev")
    def test_the_main_job_runs_from_the_unpacked_package(self):
        self.call(CPACK, "--config", f"{BUILD}/CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("byway_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for needed in ("openmpi-bin", "libopenmpi", "libhdf5-openmpi", "libtbb", "libhwy", "libgomp"):
            self.assertIn(needed, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root/usr"

        for patterns, installed in ((("README.md", "docs/**/*.*"), "share/doc/byway"),
                                    (("jobs/slurm/*", "bench/scaling*.py"), "share/byway")):
            for path in (path for pattern in patterns for path in SOURCE.glob(pattern)):
                self.assertEqual((prefix / installed / path.relative_to(SOURCE)).read_bytes(), path.read_bytes())
        self.assertTrue((prefix / "include/byway/byway.h").is_file())
        program = prefix / "bin/byway"
        self.assertNotIn(str(BUILD), self.call("readelf", "--dynamic", program))

        self.call(program, "generate", "road", "--vertices", 3000, "-o", "roads.gr")
        self.call("mpirun", "-np", 2, program, "build", "roads.gr", "-o", "roads.h5")
        self.assertIn("agree with Dijkstra", self.call(program, "verify", "roads.h5", "--graph", "roads.gr"))
        self.assertRegex(self.call(program, "query", "roads.h5", stdin="1 3000\n1 3000 1\n"),
                         r"^1\t3000\t\d+\n1\t3000\tunreachable\n$")


if __name__ == "__main__":
    unittest.main()
