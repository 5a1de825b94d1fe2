"""What a release offers: its names, arguments, commands and flags.

Run on a released commit, this prints the JSON that test_promise.py holds us to.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import re
from pathlib import Path

import demolit
from demolit._app.arguments.parser import parser as main_parser

BOOKS = ["nuptiality", "graduation", "heaping", "ehr", "misallocation"]
READERS_NOTEBOOKS = ["index", "guides/*", *(f"{book}/[0-8]*" for book in BOOKS)]
READERS_NOTEBOOKS.append("*/91_tables")


def shown(default):
    "A default as text that is the same in every process and on every system."
    if isinstance(default, Path):
        default = default.as_posix()
    return re.sub(r" at 0x\w+", "", repr(default))


def arguments(function):
    "Each argument as 'KIND name' or 'KIND name=default', in order."
    found = []
    for p in inspect.signature(function).parameters.values():
        default = shown(p.default)
        if not p.name.startswith("_"):
            optional = p.default is not p.empty
            found.append(
                f"{p.kind.name} {p.name}" + (f"={default}" if optional else "")
            )
    return found


def is_ours(value):
    return getattr(value, "__module__", "").startswith("demolit")


def describe(name, value):
    "Pairs of a dotted name and its arguments, or None if it takes none from users."
    if inspect.ismodule(value):
        yield name, None
        for inner in value.__all__:
            member = getattr(value, inner)
            if not (inspect.ismodule(member) and member is demolit):
                yield from describe(f"{name}.{inner}", member)
    elif inspect.isclass(value):
        made_by_users = not (hasattr(value, "summary") or issubclass(value, Exception))
        yield name, arguments(value) if made_by_users else None
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
        own = [n for c in value.__mro__ if is_ours(c) for n in vars(c)]
        for inner in sorted({*own, *(f.name for f in fields)}):
            if not inner.startswith("_"):
                member = getattr(value, inner, None)
                is_method = inspect.isroutine(member) and callable(member)
                yield f"{name}.{inner}", arguments(member) if is_method else None
    else:
        yield name, arguments(value) if inspect.isfunction(value) else None


def names():
    return dict(describe("demolit", demolit))


def imported(module, name):
    value = getattr(importlib.import_module(module), name)
    return arguments(value) if inspect.isfunction(value) else None


def imports(nbs):
    "What the lectures and other pages for readers import from inside the package."
    found = {}
    for file in sorted(f for g in READERS_NOTEBOOKS for f in nbs.glob(f"{g}.ipynb")):
        for cell in json.loads(file.read_text("utf-8"))["cells"]:
            code = "".join(cell["source"])
            if cell["cell_type"] != "code":  # the solutions to exercises
                code = "\n".join(re.findall(r"(?s)```python\n(.*?)```", code))
            for node in ast.walk(ast.parse(code)):
                if isinstance(node, ast.ImportFrom) and "demolit." in node.module:
                    for alias in node.names:
                        key = f"{node.module}:{alias.name}"
                        found[key] = imported(node.module, alias.name)
    return found


def commands():
    "Each flag of each command, with what it takes."
    parser = main_parser()
    parsers = {"": parser} | parser._subparsers._group_actions[0].choices
    return {
        f"{command} {flag}".strip(): {
            "nargs": action.nargs,
            "required": action.required,
            "default": shown(action.default),
            "choices": sorted(action.choices or []),
        }
        for command, inner in parsers.items()
        for action in inner._actions
        for flag in action.option_strings or [action.metavar]
    }


if __name__ == "__main__":
    surface = {
        "names": names(),
        "imports": imports(Path(demolit.__file__).parent.parent / "nbs"),
        "commands": commands(),
        "datasets": dict.fromkeys(demolit.datasets.catalogue().index),
    }
    sections = (
        f'"{section}": {{\n'
        + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for section, entries in surface.items()
    )
    print("{" + ",\n".join(sections) + "}")
