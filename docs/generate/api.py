"""The public API as Markdown, from its signatures and its docstrings in Google's style."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import docstring_parser

import mcc_offload


def _parsed(thing: Any) -> docstring_parser.Docstring:
    return docstring_parser.parse(thing.__doc__ or "", docstring_parser.Style.GOOGLE)


def _one_line(text: str | None) -> str:
    return " ".join(str(text).split())


def meanings(thing: Any) -> dict[str, str]:
    """What a docstring says of each argument and field. Raises if it leaves one out."""
    explained = {one.arg_name.lstrip("*"): _one_line(one.description) for one in _parsed(thing).params}
    if missing := [one.name for one in _parameters(thing) if one.name not in explained]:
        raise ValueError(f"the docstring of {thing.__qualname__} does not explain {', '.join(missing)}")
    return explained


def _parameters(thing: Any) -> list[inspect.Parameter]:
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return []
    parameters = inspect.signature(thing).parameters.values()
    return [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]


def _paragraphs(name: str, thing: Any) -> Iterator[str]:
    docstring, explained = _parsed(thing), meanings(thing)
    if not docstring.description:
        raise ValueError(f"{name} has no docstring")
    if inspect.isroutine(thing) or (explained and not dataclasses.is_dataclass(thing)):
        call = f"{name}{inspect.Signature(_parameters(thing))}"
        yield textwrap.fill(call, 110, initial_indent=" " * 4, subsequent_indent=" " * 8)
    yield docstring.description.strip()
    if explained:
        defaults = vars(thing()) if thing is mcc_offload.Settings else {}
        shown = {key: f"{key}={value:g}" for key, value in defaults.items()}
        rows = (f"| `{shown.get(key, key)}` | {meaning} |" for key, meaning in explained.items())
        yield "\n".join(("| Name | Meaning |", "|---|---|", *rows))
    if docstring.returns:
        yield f"**Returns:** {_one_line(docstring.returns.description)}"
    for error in docstring.raises:
        yield f"**Raises `{error.type_name}`:** {_one_line(error.description)}"
    for example in docstring.examples:
        yield f"```pycon\n{example.description}\n```"


def _sections(things: Iterable[Any]) -> Iterator[str]:
    for thing in things:
        yield f"### `{thing.__name__}`"
        yield from _paragraphs(thing.__name__, thing)
        for name in vars(thing) if inspect.isclass(thing) else ():
            member = getattr(thing, name, None)
            if not name.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
                yield f"#### `{thing.__name__}.{name}`"
                yield from _paragraphs(name, member)


def documented() -> list[Any]:
    """The public functions, the public classes, and the other records that those functions return."""
    public = sorted((getattr(mcc_offload, name) for name in dir(mcc_offload)), key=inspect.isclass)
    returned = [inspect.signature(one).return_annotation for one in public if inspect.isfunction(one)]
    return list(dict.fromkeys([*public, *filter(dataclasses.is_dataclass, returned)]))


def reference() -> str:
    """A page that a docstring names by its path becomes a link."""
    text = "\n\n".join(_sections(documented()))
    text = re.sub(r"\bdocs/([\w/-]+/([\w-]+\.md))", r"[\2](../\1)", text)
    return text.replace("config/README.md", "[config/README.md](../../config/README.md)")
