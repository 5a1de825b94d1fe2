"""The API reference, as Markdown, from the numpydoc docstrings of public names."""

import dataclasses
import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from typing import Any

from numpydoc.docscrape import NumpyDocString

from demolit._app.reproduce import papers

PUBLIC = [
    "demolit",
    "demolit.datasets",
    "demolit.notebook",
    "demolit.typing",
    *("demolit." + papers()["package"]),
]
EMPTY = inspect.Parameter.empty
PROPERTIES = property | functools.cached_property
Links = dict[str, str]  # the page and anchor of each name


def public_names(module: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    "The public objects of a module, and of any module that it offers in turn."
    for name in module.__all__:
        value = getattr(module, name)
        if not inspect.ismodule(value):
            yield prefix + name, value
        elif value.__name__ not in PUBLIC:
            inner = public_names(value, f"{name}.")
            yield from (pair for pair in inner if inspect.isfunction(pair[1]))


def _anchor(name: str, value: Any) -> str:
    "Classes are marked, so that `Fit` and `fit` never share an anchor."
    kind = "class" if inspect.isclass(value) else "api"
    return f"{kind}-{name.lower().replace('.', '-')}"


def targets(homes: dict[str, str]) -> dict[str, str]:
    "The page and anchor of each public name, as it is written after `demolit.`."
    return {
        f"{module}.{name}".removeprefix("demolit."): (
            f"{homes[module]}#{_anchor(name, value)}"
        )
        for module in PUBLIC
        for name, value in public_names(importlib.import_module(module))
    }


def _prose(text: str | None) -> str:
    "Part of a docstring as Markdown in which only backticks are markup."
    parts = " ".join((text or "").split()).split("`")
    parts[::2] = [re.sub(r'([*_<>|$^~"\[\]])', r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def _type(annotation: Any) -> str:
    "A property's annotation in the docstrings' words; nothing if it is `Any`."
    text = annotation.__name__ if inspect.isclass(annotation) else str(annotation)
    text = re.sub(r"\b(?:[a-z_]\w*\.)+(?=\w)|\[.*\]", "", text)
    return text.replace(" | ", " or ").removeprefix("Any")


def _default(value: Any) -> str:
    text = repr(value).replace("'", '"')
    return text if len(text) < 40 and "<" not in text else "..."


def _call(name: str, function: Any) -> str:
    "A signature with defaults but no types, wrapped to the width of a page."
    words = []
    for p in inspect.signature(function).parameters.values():
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        if p.kind == p.KEYWORD_ONLY and not any(w.startswith("*") for w in words):
            words.append("*")
        if p.name not in ("self", "cls") and not p.name.startswith("_"):
            default = "" if p.default is EMPTY else f"={_default(p.default)}"
            words.append(stars + p.name + default)
    return f"{name}({', '.join(words)})"


def sections(value: Any) -> NumpyDocString:
    "The parts of a docstring."
    return NumpyDocString(inspect.getdoc(value) or "")


def _linked(text: str, links: Links) -> str:
    "Prose in which each public name in backticks leads to its entry."
    return re.sub(
        r"`([\w.]+)`",
        lambda m: f"[{m[0]}](/{links[m[1]]})" if m[1] in links else m[0],
        _prose(text),
    )


def _heading(text: str) -> str:
    return f'<p class="api-heading">{text}</p>'


def _quoted(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(heading: str, rows: list[Any], links: Links) -> str:
    "Rows of a name, its type and the lines of its meaning."
    lines = [f"| {heading} | Type | Meaning |", "|---|---|---|"] + [
        f"| {_quoted(name.split(', '))} | {_prose(kind)} "
        f"| {_linked(' '.join(meaning), links)} |"
        for name, kind, meaning in rows
    ]
    return "\n".join(["::: {.api-table}", *lines, ":::"]) if rows else ""


def _about(doc: NumpyDocString, links: Links) -> str:
    return _linked(" ".join(doc["Summary"] + doc["Extended Summary"]), links)


def _returns(doc: NumpyDocString, links: Links) -> Iterator[str]:
    for name, kind, meaning in doc["Returns"]:
        kinds = re.sub(r"\w+", lambda m: f"`{m[0]}`" if m[0] in links else m[0], kind)
        what = f"{name}, each a {kinds}" if name else kinds
        yield "**Returns** " + _linked(" ".join([f"{what}.", *meaning]), links)


def _method(name: str, method: Any, links: Links) -> str:
    "A method as an item of a list of definitions."
    doc = sections(method)
    notes = [
        _prose(f"`{p.name}` ({p.type}): {' '.join(p.desc)}") for p in doc["Parameters"]
    ]
    lines = [_about(doc, links), *notes, *_returns(doc, links)]
    return f"`.{_call(name, method)}`\n:   {'<br>'.join(lines)}"


def _members(cls: type, known: list[Any], links: Links) -> Iterator[str]:
    "Attributes and methods, but for those of a base class with an entry of its own."
    bases = [base for base in cls.__mro__[1:] if base in known]
    shared = {n for base in bases for c in base.__mro__ for n in vars(c)}
    own = {}
    for owner in cls.__mro__[::-1]:
        if owner.__module__.startswith("demolit."):
            own |= vars(owner)
    own = {
        name: member
        for name, member in own.items()
        if not name.startswith("_") and (name not in shared or name in vars(cls))
    }
    rows = list(sections(cls)["Attributes"])
    for name, member in own.items():
        if isinstance(member, PROPERTIES):
            getter = getattr(member, "fget", None) or member.func
            kind = _type(getter.__annotations__.get("return", ""))
            rows.append((name, kind, sections(member)["Summary"]))
    if bases:
        yield _linked(f"It has all that `{bases[0].__name__}` has.", links)
    yield _table("Attribute", rows, links)
    for name, member in own.items():
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            yield _method(name, getattr(cls, name), links)


def _constant(value: Any) -> Iterator[str]:
    "A dataclass's instance by its fields. Any other constant is the name of a type."
    if dataclasses.is_dataclass(value):
        yield f"A ready-made `{type(value).__name__}`."
        fields = dataclasses.fields(value)
        text = "\n".join(f"{f.name} = {getattr(value, f.name)!r}" for f in fields)
    else:
        yield "Another name for this type."
        text = repr(value)
    yield f"```python\n{text}\n```"


def _entry(call: str, value: Any, known: list[Any], links: Links) -> Iterator[str]:
    doc, is_class = sections(value), inspect.isclass(value)
    arguments = {name for p in doc["Parameters"] for name in p.name.split(", ")}
    others = {name: link for name, link in links.items() if name not in arguments}
    if doc["Parameters"] or not is_class:  # results are not made by users
        yield f"```python\n{_call(call, value)}\n```"
    yield _about(doc, others)
    yield _table("Argument", doc["Parameters"], others)
    yield from _returns(doc, links)
    if is_class:
        if issubclass(value, BaseException):
            yield f"A kind of `{value.__base__.__name__}`."
        yield from _members(value, known, links)
    if doc["See Also"]:
        yield _heading("See also")
        yield "\n".join(
            "- "
            + _linked(" ".join([_quoted([n for n, _ in names]) + ":", *why]), links)
            for names, why in doc["See Also"]
        )
    if doc["Examples"]:
        yield _heading("Example")
        yield "\n".join(["::: {.example}", "```python", *doc["Examples"], "```", ":::"])


def links_from(module: str, every: Links) -> Links:
    "The targets under their full names, and `module`'s own under their short ones."
    prefix = f"{module}.".removeprefix("demolit.")
    return every | {name.removeprefix(prefix): link for name, link in every.items()}


def entries(module: str, homes: dict[str, str], every: Links) -> str:
    "An entry for each public name of `module`. `homes` has each module's notebook."
    names = dict(public_names(importlib.import_module(module)))
    known = [value for value in names.values() if inspect.isclass(value)]
    links = links_from(module, every)
    groups: dict[str, list[str]] = {"Functions": [], "Classes and constants": []}
    for name, value in names.items():
        function = inspect.isfunction(value)
        parts = groups["Functions" if function else "Classes and constants"]
        parts.append(f"### {_prose(name)} {{#{_anchor(name, value)} .api}}")
        if function or inspect.isclass(value):
            call = f"{module.rpartition('.')[2]}.{name}"
            parts += filter(None, _entry(call, value, known, links))
        else:
            parts += _constant(value)
        if page := homes.get(value.__module__):
            parts.append(f"[How it is built](/{page}){{.api-source}}")
    return "\n\n".join(
        part
        for title, parts in groups.items()
        if parts
        for part in [f"## {title}", *parts]
    )
