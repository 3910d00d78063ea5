"""Runs the worked study of docs/studies.md, and checks what the page shows of its results."""

import re
import subprocess
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

from program import BYWAY, ENVIRONMENT, SOURCE, ProgramTest, shared_folder

SHARED = shared_folder()


class Porto(ProgramTest):
    def test_the_study_runs_as_written(self):
        page = (SOURCE / "docs" / "studies.md").read_text().partition("\n## A flood in Porto")[2].partition("\n## ")[0]
        (self.folder / "porto.osm.pbf").symlink_to(SHARED / "data" / "porto.osm.pbf")
        for name, text in zip(["inputs.py", "hospitals.csv", "floods.csv"],
                              re.findall("(?s)```(?:python|csv)\n(.*?)```", page), strict=True):
            self.write(name, text)
        commands = re.findall(r"^    (.+)", re.sub("(?s)```.*?```", "", page), re.MULTILINE)
        path = f"{Path(BYWAY).parent}:{Path(sys.executable).parent}:{ENVIRONMENT['PATH']}"
        result = subprocess.run(["bash", "-e", "-c", "\n".join(commands)], cwd=self.folder,
                                env={**ENVIRONMENT, "PATH": path}, capture_output=True, text=True, timeout=600)
        self.assertEqual(result.returncode, 0, result.stderr)

        outputs = [result.stderr, *((self.folder / name).read_text() for name in ("access.csv", "losses.csv"))]
        for shown, output in zip(re.findall("(?s)```text\n(.*?)```", page), outputs, strict=True):
            self.assertEqual(set(shown.splitlines()) - set(output.splitlines()), set())
        picture = ElementTree.parse(self.folder / "porto.svg").getroot()
        self.assertIn("Who loses their hospital", "".join(picture.itertext()))


if __name__ == "__main__":
    unittest.main()
