"""The reports of `petrel check`, read by others."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import junitparser
from desk import PROJECT, Desk

UNSOUND = "place start = 1, left, right, end\ntrans a: start -> left\ntrans b: start -> right\ntrans c: left + right -> end\n"


class Reports(Desk):
    def setUp(self):
        super().setUp()
        shutil.copytree(PROJECT / "examples", self.folder / "examples")
        self.write("class/é [1] 100%.petri", UNSOUND)
        self.write("class/broken.petri", "place a, a\ntrans t: b ->")
        self.write("class/empty.pnml", "")
        self.write("class/names.petri", 'place "<&>{0}\x01" = 1\nexpect live, always "<&>{0}\x01" == 0')
        self.write("marks.petri", "expect bounded")
        self.files = ["examples", "class", "gone.petri", "class/broken.petri", str(self.folder / "class/names.petri")]

    def test_sarif_meets_its_schema(self):
        schema = json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text(encoding="utf-8"))
        validator = jsonschema.Draft7Validator(schema, format_checker=jsonschema.FormatChecker())
        self.assertIn("uri-reference", validator.format_checker.checkers)
        everything = self.petrel("check", *self.files, "--claims", "marks.petri", "--format", "sarif", status=2)
        nothing = self.petrel("check", "examples/pool.petri", "--format", "sarif")
        logs = [json.loads(ran.stdout) for ran in (everything, nothing)]
        for log in logs:
            validator.validate(log)
        results = logs[0]["runs"][0]["results"]
        self.assertLessEqual({"unsound", "duplicate", "expectation"}, {result["ruleId"] for result in results})
        results[0]["locations"][0]["physicalLocation"]["region"]["startLine"] = 0
        self.assertFalse(validator.is_valid(logs[0]))

    def test_junit_is_read(self):
        out = self.petrel("check", "class", "--format", "junit", "--deny", "warnings", status=1).stdout
        report = junitparser.JUnitXml.fromstring(out.encode())
        stated = (report.tests, report.failures, report.errors)
        report.update_statistics()
        self.assertEqual([stated, (report.tests, report.failures, report.errors)], [(6, 3, 2)] * 2)

    def test_the_script_in_the_docs_runs(self):
        script = re.search(r"```python\n(.*?)```", (PROJECT / "docs/pipelines.md").read_text(encoding="utf-8"), re.S)[1]
        path = os.pathsep.join([str(Path(os.environ["PETREL"]).parent), os.environ["PATH"]])
        environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
        out = subprocess.check_output([sys.executable, "-c", script], cwd=self.folder, env=environment, encoding="utf-8")
        self.assertRegex(out, r"^class/é \[1\] 100%.petri cannot-finish \['[ab]'\]\n$")
