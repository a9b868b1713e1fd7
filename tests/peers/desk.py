"""A folder of its own for each test, in which the real binary runs."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

PROJECT = Path(__file__).parents[2]


class Desk(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def petrel(self, *words, status=0):
        if words[0] in ("check", "states"):  # No busy machine reaches this timeout.
            words = (*words, "--timeout", "600")
        ran = subprocess.run([os.environ["PETREL"], *words], cwd=self.folder, capture_output=True, encoding="utf-8")
        self.assertEqual(ran.returncode, status, ran.stderr)
        return ran
