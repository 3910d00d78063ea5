"""The build backend that pip calls (PEP 517). CMake compiles, and this packs the result with the package's sources.

It uses the folder build/, so that a checkout which has been built compiles only the module. The variable CMAKE_ARGS
adds options, and BYWAY_BUILD names another folder.
"""

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(Byway VERSION (\S+)", (SOURCE / "CMakeLists.txt").read_text())[0]
STEM = f"byway-{VERSION}"
PYTHON = f"cp{sysconfig.get_config_var('py_version_nodot')}"
TAG = f"{PYTHON}-{PYTHON}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def describe() -> str:
    project = tomllib.loads((SOURCE / "pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {VERSION}",
             f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}",
             *(f"Requires-Dist: {name}" for name in project["dependencies"])]
    for extra, names in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {name}; extra == "{extra}"' for name in names)]
    lines += ["Description-Content-Type: text/markdown", "", (SOURCE / project["readme"]).read_text()]
    return "\n".join(lines)


def compile_into(stage: Path) -> None:
    build = SOURCE / os.environ.get("BYWAY_BUILD", "build")
    options = ["-DBYWAY_PYTHON_MODULE=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    if not (build / "CMakeCache.txt").exists():
        options += ["-DCMAKE_UNITY_BUILD=ON", "-DBYWAY_TESTS=OFF", "-DBYWAY_BENCHMARKS=OFF"]
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(len(os.sched_getaffinity(0))))
    for arguments in (["-S", str(SOURCE), "-B", str(build), "--log-level=WARNING", *options],
                      ["--build", str(build), "--parallel", jobs, "--target", "byway_python"],
                      ["--install", str(build), "--component", "python", "--strip", "--prefix", str(stage)]):
        subprocess.run(["cmake", *arguments], check=True)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    folder = Path(metadata_directory, f"{STEM}.dist-info")
    folder.mkdir()
    (folder / "METADATA").write_text(describe())
    (folder / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: byway\nRoot-Is-Purelib: false\nTag: {TAG}\n")
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    name = f"{STEM}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder)
        shutil.copytree(SOURCE / "jobs/python/byway", stage / "byway", ignore=shutil.ignore_patterns("__pycache__"))
        compile_into(stage)
        record = f"{prepare_metadata_for_build_wheel(folder)}/RECORD"
        listing = ""
        with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as wheel:
            for path in sorted(path for path in stage.rglob("*") if path.is_file()):
                wheel.write(path, path.relative_to(stage))
                digest = base64.urlsafe_b64encode(hashlib.sha256(path.read_bytes()).digest()).rstrip(b"=").decode()
                listing += f"{path.relative_to(stage)},sha256={digest},{path.stat().st_size}\n"
            wheel.writestr(record, f"{listing}{record},,\n")
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=SOURCE, check=True, capture_output=True, text=True).stdout
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, tempfile.TemporaryDirectory() as folder:
        for path in tracked.split("\0")[:-1]:
            archive.add(SOURCE / path, f"{STEM}/{path}")
        archive.add(Path(folder, prepare_metadata_for_build_wheel(folder), "METADATA"), f"{STEM}/PKG-INFO")
    return name
