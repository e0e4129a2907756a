"""Writing files so that an interruption never leaves half of one."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = r"-?([\d.]+(e[-+]?\d+)?|inf)"
# A spreadsheet may skip white space, and may also start a new cell after a semicolon or a tab.
_BEFORE_A_FORMULA = re.compile(rf"(^|(?<=[;\t]))(?=\s*[-=+@])(?! ?{_NUMBER}(; {_NUMBER})*\Z)")
_QUOTED_OR_ROW_END = re.compile(r'("[^"]*")|\r\n')


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and move it to `path` on success."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")


def without_formula(cell: object) -> object:
    """Put an apostrophe before any text that a spreadsheet would run as a formula."""
    return _BEFORE_A_FORMULA.sub("'", cell) if isinstance(cell, str) else cell


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    """Write a table in which each text stays one field of text."""
    table = table.map(without_formula).rename(columns=without_formula)
    # Python quotes a carriage return only if the rows end in one.
    text = table.to_csv(index=False, float_format="%.6g", lineterminator="\r\n")
    write_text(path, _QUOTED_OR_ROW_END.sub(lambda found: found[1] or "\n", text))
