"""Tables for LaTeX. They need no package, and fill the width of the line in which they are input."""

from collections.abc import Iterator, Sequence

import pandas as pd

from mcc_offload.io.tex import escaped, lacking_in_pdflatex
from mcc_offload.plots.design import Design, per_user
from mcc_offload.plots.labels import rounded
from mcc_offload.study.config.axes import ITERATION, SWEEP

RULE = r"\hline"


def row(cells: Sequence[str], align: str = "raggedright") -> str:
    return " & ".join(f"\\{align} {escaped(cell)}" for cell in cells) + r" \tabularnewline"


def spanning(text: str, columns: int) -> str:
    width = r"\dimexpr\linewidth-2\tabcolsep\relax"
    return rf"\multicolumn{{{columns}}}{{p{{{width}}}}}{{\itshape {escaped(text)}}} \tabularnewline"


def tabular(lines: Sequence[str], widths: Sequence[float]) -> str:
    """`widths` are relative."""
    shares = [int(1000 * width / sum(widths)) / 1000 for width in widths]
    columns = "".join(rf"p{{\dimexpr{share}\linewidth-2\tabcolsep\relax}}" for share in shares)
    return "\n".join([rf"\noindent\begin{{tabular}}{{{columns}}}", RULE, *lines, RULE, r"\end{tabular}", ""])


def curves_table(curves: pd.DataFrame, design: Design) -> str:
    """A column for each scheme, and a block of rows for each panel and measure, in the axes' units."""
    swept = design.axes.get(SWEEP) or design.axes.get(ITERATION)
    header = [swept.title] if swept else []
    header += [look.label for look in design.looks.values()]
    lines = [row(header, "raggedleft")]
    for measure in (name for shown in design.show for name in per_user(shown, curves)):
        label, told_by = design.reading_of(measure, curves)
        for panel in design.panels:
            rows = curves[(curves["measure"] == measure) & (curves["panel"] == panel)]
            lines += [RULE, spanning(", ".join(filter(None, (label, panel))), len(header))]
            for x, points in rows.groupby("x", dropna=False):
                cells = list(_cells(points.set_index(told_by), list(design.labels)))
                lines.append(row([f"{x:g}", *cells] if swept else cells, "raggedleft"))
    if curves["averaged"].between(1, curves["draws"] - 1).any():
        note = f"In brackets: the draws behind a mean, where not all {curves['draws'].max()} have a solution."
        lines += [RULE, spanning(note, len(header))]
    for note in filter(None, (*design.notes, design.watermark)):
        lines += [RULE, spanning(note, len(header))]
    table = tabular(lines, [1] * len(header))
    return (
        "% Compile with XeLaTeX or LuaLaTeX: pdflatex lacks some letters.\n"
        * bool(lacking_in_pdflatex(table))
        + table
    )


def _cells(points: pd.DataFrame, schemes: list[str]) -> Iterator[str]:
    for scheme in schemes:
        if scheme not in points.index:
            yield ""
            continue
        mean, averaged, draws = points.loc[scheme, ["mean", "averaged", "draws"]]
        number = "unsolved" if pd.isna(mean) else rounded(mean).replace("-", "\N{MINUS SIGN}")
        yield number.replace("inf", "∞") + f" ({averaged:.0f})" * bool(0 < averaged < draws)
