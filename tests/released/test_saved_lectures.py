"""The lectures that readers have saved run as they were, solutions included."""

import pytest
from released import history
from test_notebooks import cells, run_or_skip, solved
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
    saved = tmp_path / "saved.ipynb"
    saved.write_bytes(history.notebooks(release)[name])
    code = [cell["source"] for cell in cells(saved, "code")]
    run_or_skip(code + solved(saved), tmp_path, {})
