import re
import tomllib
from pathlib import Path

import pytest

import gt_lcc

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RECIPE = "conda-recipe/recipe.yaml"


@pytest.mark.parametrize("path", [RECIPE, "environment.yml"])
def test_conda_gets_the_same_dependencies_as_pip(path):
    text = (ROOT / path).read_text().replace("matplotlib-base", "matplotlib")
    listed = {"".join(pair) for pair in re.findall(r"- ([\w-]+) (>=\S+)", text)}
    assert set(PROJECT["dependencies"]) <= listed


def test_there_is_one_version():
    assert PROJECT["version"] == gt_lcc.__version__
    assert f'version: "{gt_lcc.__version__}"' in (ROOT / RECIPE).read_text()
