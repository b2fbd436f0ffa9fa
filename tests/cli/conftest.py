import json
from typing import NamedTuple

import pytest

from gt_lcc.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in a folder with chain.csv (a → … → f) and fork.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chain.csv").write_text("source,target\na,b\nb,c\nc,d\nd,e\ne,f\n")
    (tmp_path / "fork.csv").write_text("source,target\na,b\nb,c\nb,d\n")

    def run(line, *more):
        status = main([*line.split(), *more])
        return Outcome(status, *capsys.readouterr())

    return run
