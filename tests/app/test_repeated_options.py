"""An option that is given twice is combined or refused, in every command."""

import argparse

import pytest

from demolit._app.arguments.parser import parser
from demolit._app.cli import main


def options(of, words=()):
    "Each option that takes a value, with the words that come before it."
    for action in of._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from options(command, (*words, name))
        elif not action.option_strings:
            words = (*words, "file.csv") if action.required else words
        elif action.nargs != 0:
            yield words, action


def test_no_option_drops_a_value(capsys):
    found = list(options(parser()))
    assert {words[0] for words, _ in found} >= {"nuptiality", "report", "lab", "read"}
    for words, action in found:
        flag, values = action.option_strings[0], list(action.choices or "12")[:2]
        argv = [*words, flag, str(values[0]), flag, str(values[1])]
        try:
            kept = getattr(parser().parse_args(argv), action.dest)
        except SystemExit:
            assert f"{flag} takes one value" in capsys.readouterr().err, argv
        else:
            assert len(kept) == 2, argv


@pytest.mark.parametrize("command", ["heaping", "nuptiality"])
def test_one_label_cannot_be_read_in_two_ways(command, inputs, capsys):
    labels = ["--label", "old=80", "--label", "old=90"]
    assert main([command, str(inputs / "rates_clean.csv"), *labels]) == 2
    assert "--label" in capsys.readouterr().err
