"""Each release's names, arguments, commands and flags are still offered."""

import json
from pathlib import Path

import pytest
from released import history, surface

from demolit import datasets

RELEASES = sorted(Path(__file__).parent.glob("*/surface.json"))
# Defaults that gave wrong results. The page of upgrading explains each.
CORRECTED_DEFAULTS = {
    "demolit.heaping.correct": {
        "KEYWORD_ONLY ages=(3, 92)": "KEYWORD_ONLY ages=(3, 150)"
    }
}


@pytest.fixture(params=RELEASES, ids=lambda file: file.parent.name)
def release(request):
    pinned = json.loads(request.param.read_text("utf-8"))
    for name, arguments in [*pinned["names"].items(), *pinned["imports"].items()]:
        corrected = CORRECTED_DEFAULTS.get(name.replace(":", "."), {})
        if corrected:
            arguments[:] = [corrected.get(old, old) for old in arguments]
    return pinned


def still_accepts(old, new):
    "Whether every call that the `old` arguments allowed means the same with the `new`."
    if old is None or new is None:
        return old is None
    by_place = [a for a in old if a.startswith("POSITIONAL")]
    added = [a for a in new if a not in old]
    return (
        new[: len(by_place)] == by_place
        and set(old) <= set(new)
        and all("=" in a or a.startswith("VAR_") for a in added)
    )


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        (["POSITIONAL a", "KEYWORD b=1", "KEYWORD c=2"], True),
        (["POSITIONAL a", "KEYWORD b=1", "KEYWORD c"], False),
        (["POSITIONAL a", "KEYWORD b=2"], False),
        (["POSITIONAL c=1", "POSITIONAL a", "KEYWORD b=1"], False),
        (["POSITIONAL a"], False),
    ],
)
def test_the_check_sees_a_break(new, accepted):
    assert still_accepts(["POSITIONAL a", "KEYWORD b=1"], new) == accepted


def test_each_release_is_pinned():
    assert {file.parent.name for file in RELEASES} == set(history.RELEASES)


def test_names_and_arguments(release):
    now = surface.names()
    assert [name for name in release["names"] if name not in now] == []
    assert [
        k for k, v in release["names"].items() if not still_accepts(v, now[k])
    ] == []


def test_what_released_notebooks_import(release):
    for key, old in release["imports"].items():
        assert still_accepts(old, surface.imported(*key.split(":"))), key


def test_commands_and_flags(release):
    now = surface.commands()
    for flag, old in release["commands"].items():
        assert set(old["choices"]) <= set(now[flag]["choices"]), flag
        assert old | {"choices": []} == now[flag] | {"choices": []}, flag
    commands = release["commands"]["COMMAND"]["choices"]
    added = [
        f for f in now if f not in release["commands"] and f.split()[0] in commands
    ]
    assert [flag for flag in added if now[flag]["required"]] == []


def test_data_sets(release):
    assert set(release["datasets"]) <= set(datasets.catalogue().index)
