"""The lectures that readers have saved run as they were, solutions included."""

import json
import re

import pytest
from notebook_runner import run_cells
from released import history
from website.folding import is_lecture

LECTURES = [
    (release, name)
    for release in history.WITH_LECTURES
    for name in history.notebooks(release)
    if is_lecture(name)
]


def test_all_41_lectures_of_0b96961_are_found():
    assert sum(release == "0b96961" for release, _ in LECTURES) == 41


@pytest.mark.parametrize(("release", "name"), LECTURES)
def test_a_saved_lecture_runs(release, name, tmp_path):
    text = {"code": [], "markdown": []}
    for cell in json.loads(history.notebooks(release)[name])["cells"]:
        text[cell["cell_type"]].append("".join(cell["source"]))
    solutions = re.findall(r"(?s)<details>(.*?)</details>", "\n".join(text["markdown"]))
    solved = re.findall(r"(?s)```python\n(.*?)```", "\n".join(solutions))
    error = run_cells(
        text["code"] + solved, tmp_path, {"DEMOLIT_WIDGETS": "live"}
    ).error
    if error and error[0] == "DataUnavailable":
        pytest.skip(error[1].splitlines()[-1])
    assert not error, error[1]
