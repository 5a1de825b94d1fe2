"""The API reference, as Markdown, from the signatures and comments of public names."""

import dataclasses
import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from typing import Any

from fastcore.docments import docments

from demolit.app.ledger import papers
from demolit.core.results import Result

PUBLIC = [
    "demolit",
    "demolit.datasets",
    "demolit.notebook",
    *("demolit." + papers()["package"]),
]
EMPTY = inspect.Parameter.empty
PROPERTIES = property | functools.cached_property


def _names(module: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    "The public objects of a module, and of any module that it offers in turn."
    for name in module.__all__:
        value = getattr(module, name)
        if not inspect.ismodule(value):
            yield prefix + name, value
        elif value.__name__ not in PUBLIC:
            inner = _names(value, f"{name}.")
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
        for name, value in _names(importlib.import_module(module))
    }


def _prose(text: str | None) -> str:
    "A docstring or comment as Markdown in which only backticks are markup."
    parts = " ".join((text or "").split()).split("`")
    parts[::2] = [re.sub(r"([*_<>|$^~\[\]])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def _type(annotation: Any) -> str:
    "An annotation without its module paths."
    text = annotation if isinstance(annotation, str) else repr(annotation)
    if inspect.isclass(annotation) and "[" not in text:
        text = annotation.__name__
    if "_SupportsArray" in text:
        return "ArrayLike" + " | None" * ("None" in text)
    text = re.sub(r"\b(?:[a-z_]\w*\.)+(?=\w)", "", text)
    return re.sub(r"ndarray\[.*?dtype\[\w+\]\]", "ndarray", text)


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


def _comments(value: Any) -> dict[str, str]:
    "The comment beside each argument or field, those of base classes included."
    owners = [value]
    if inspect.isclass(value):
        owners = [c for c in value.__mro__ if "__dataclass_fields__" in vars(c)][::-1]
        owners = owners or [value]
    return {k: v for owner in owners for k, v in docments(owner).items() if v}


def _table(heading: str, rows: list[tuple[str, str, str]]) -> str:
    "Rows of a name, its type and its meaning."
    lines = [f"| {heading} | Type | Meaning |", "|---|---|---|"] + [
        f"| `{name}` | {_prose(kind)} | {_prose(meaning)} |"
        for name, kind, meaning in rows
    ]
    return "\n".join(["::: {.api-table}", *lines, ":::"]) if rows else ""


def _arguments(function: Any) -> str:
    comments = _comments(function)
    rows = [
        (p.name, "" if p.annotation is EMPTY else _type(p.annotation), comments.get(n))
        for n, p in inspect.signature(function).parameters.items()
        if n not in ("self", "cls") and not n.startswith("_")
    ]
    return _table("Argument", rows)


def _members(cls: type, known: list[Any]) -> Iterator[str]:
    "Attributes and methods, but for those of a base class with an entry of its own."
    bases = [base for base in cls.__mro__[1:] if base in known]
    shared = {n for base in bases for c in base.__mro__ for n in vars(c)}
    shared |= {n for base in bases for n in getattr(base, "__dataclass_fields__", [])}
    own = {}
    for owner in cls.__mro__[::-1]:
        if owner.__module__.startswith("demolit."):
            own |= vars(owner)
    own = {
        name: member
        for name, member in own.items()
        if not name.startswith("_") and (name not in shared or name in vars(cls))
    }
    rows = []
    if issubclass(cls, Result) and dataclasses.is_dataclass(cls):
        comments = _comments(cls)
        rows = [
            (f.name, _type(f.type), comments.get(f.name))
            for f in dataclasses.fields(cls)
            if not f.name.startswith("_") and f.name not in shared
        ]
    for name, member in own.items():
        if isinstance(member, PROPERTIES):
            getter = getattr(member, "fget", None) or member.func
            kind = _type(getter.__annotations__.get("return", ""))
            rows.append((name, kind, member.__doc__))
    if bases:
        base = bases[0].__name__
        yield f"It has all that [`{base}`](#{_anchor(base, bases[0])}) has."
    yield _table("Attribute", rows)
    for name, member in own.items():
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(cls, name)
            notes = [f"`{k}`: {_prose(v)}" for k, v in _comments(method).items()]
            about = "<br>".join([_prose(inspect.getdoc(method)), *notes])
            yield f"`.{_call(name, method)}`\n:   {about}"


def _entry(
    module: str, name: str, value: Any, known: list[Any], homes: dict[str, str]
) -> Iterator[str]:
    yield f"### {_prose(name)} {{#{_anchor(name, value)} .api}}"
    is_class = inspect.isclass(value)
    if not (is_class or callable(value)):
        yield f"A ready-made `{type(value).__name__}`."
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
        lines = [f"{f.name} = {getattr(value, f.name)!r}" for f in fields]
        yield "```python\n" + ("\n".join(lines) or repr(value)) + "\n```"
        return
    made_by_users = not (is_class and issubclass(value, Result | BaseException))
    if made_by_users:
        call = _call(f"{module.rpartition('.')[2]}.{name}", value)
        yield f"```python\n{call}\n```"
    yield _prose(inspect.getdoc(value))
    if made_by_users:
        yield _arguments(value)
    if is_class:
        if issubclass(value, BaseException):
            yield f"A kind of `{value.__base__.__name__}`."
        yield from _members(value, known)
    else:
        result = value.__annotations__.get("return")
        named = f"`{_type(result)}`"
        linked = any(result is other for other in known)
        link = f"[{named}](#{_anchor(result.__name__, result)})" if linked else named
        yield f"Returns: {link}."
    if page := homes.get(value.__module__):
        yield f"[How it is built](/{page}){{.api-source}}"


def entries(module: str, homes: dict[str, str]) -> str:
    "An entry for each public name of `module`. `homes` has each module's notebook."
    names = dict(_names(importlib.import_module(module)))
    known = [value for value in names.values() if inspect.isclass(value)]
    groups: dict[str, list[str]] = {"Functions": [], "Classes and constants": []}
    for name, value in names.items():
        function = callable(value) and not inspect.isclass(value)
        group = "Functions" if function else "Classes and constants"
        groups[group] += filter(None, _entry(module, name, value, known, homes))
    return "\n\n".join(
        part
        for title, parts in groups.items()
        if parts
        for part in [f"## {title}", *parts]
    )
