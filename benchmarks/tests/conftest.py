import json
import signal
import sys
import textwrap

import pytest

from harness import checkout
from harness.cli import main

PRELUDE = """\
import os, signal, sys, time

def solution(**values):
    for name, value in values.items():
        print(f"{name} = {value};")
    print("----------", flush=True)

"""


class Arena:
    """A folder with a one-case suite, fake solvers and the race's results."""

    def __init__(self, folder, capsys):
        self.folder = folder
        self.table = folder / "cases.tsv"
        self.output = folder / "results.json"
        self._capsys = capsys

    def case(self, model, answer=""):
        (self.folder / "problem.mzn").write_text(model)
        self.table.write_text(f"model\tanswer\nproblem\t{answer}\n")

    def solver(self, name, script, **configuration):
        """Writes a solver that runs the Python `script`, and returns its .msc file."""
        program = self.folder / f"{name}.py"
        program.write_text(PRELUDE + textwrap.dedent(script))
        defaults = {"id": f"org.example.{name}", "name": name, "version": "1"}
        executable = {"executable": [sys.executable, "-S", str(program)]}
        path = self.folder / f"{name}.msc"
        path.write_text(json.dumps(defaults | executable | configuration))
        return str(path)

    def arguments(self, *arguments):
        return [str(self.table), *map(str, arguments), "--output", str(self.output)]

    def race(self, *arguments):
        return self.command(*self.arguments(*arguments))

    def command(self, *arguments):
        exit_code = main([*map(str, arguments)])
        self.stdout, self.stderr = self._capsys.readouterr()
        return exit_code

    @property
    def document(self):
        return json.loads(self.output.read_text())

    @property
    def runs(self):
        return self.document["runs"]

    @property
    def outcomes(self):
        return list(self.document["summary"]["outcomes"]["problem"].values())


@pytest.fixture
def arena(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(checkout, "SOLVER_CONFIGURATIONS", tmp_path)
    monkeypatch.setattr(checkout, "PORTABLE_LIBRARY", tmp_path / "portable")
    handler = signal.getsignal(signal.SIGTERM)
    yield Arena(tmp_path, capsys)
    signal.signal(signal.SIGTERM, handler)
