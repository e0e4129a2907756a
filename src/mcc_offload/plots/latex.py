"""Tables for LaTeX. They need no package, and fill the width of the line in which they are input."""

import unicodedata
from collections.abc import Iterator, Sequence

import pandas as pd

from mcc_offload.plots.design import Design, per_user
from mcc_offload.plots.labels import quantity_label, rounded

_ESCAPES = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*`"},  # these can join what stands before them
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "{''}",
    "“": "{``}",
    "”": "{''}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "\N{MINUS SIGN}": "$-$",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau phi chi psi omega"
)
_CAPITALS = "Gamma Delta Theta Xi Pi Sigma Phi Psi Omega"
_ESCAPES |= {unicodedata.lookup(f"GREEK SMALL LETTER {name}"): f"$\\{name}$" for name in _GREEK.split()}
_ESCAPES |= {unicodedata.lookup(f"GREEK CAPITAL LETTER {name}"): f"$\\{name}$" for name in _CAPITALS.split()}
_ESCAPES |= {"λ": r"$\lambda$", "Λ": r"$\Lambda$"}  # Unicode spells these without the b
RULE = r"\hline"


def escaped(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES)).replace("--", "-{}-").replace("--", "-{}-")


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
    """A column for each scheme, and a block of rows for each panel and measure."""
    x_label, size = quantity_label(design.quantity or "iteration", design.unit)
    header = [x_label, *(look.label for look in design.looks.values())]
    lines = [row(header, "raggedleft")]
    for measure in (name for shown in design.show for name in per_user(shown, curves)):
        label, told_by = design.reading_of(measure, curves)
        for panel in design.panels:
            rows = curves[(curves["measure"] == measure) & (curves["panel"] == panel)]
            lines += [RULE, spanning(", ".join(filter(None, (label, panel))), len(header))]
            for x, points in rows.groupby("x"):
                cells = _cells(points.set_index(told_by), list(design.labels))
                lines.append(row([f"{x / size:g}", *cells], "raggedleft"))
    if curves["averaged"].between(1, curves["draws"] - 1).any():
        note = f"In brackets: the draws behind a mean, where not all {curves['draws'].max()} have a solution."
        lines += [RULE, spanning(note, len(header))]
    return tabular(lines, [1] * len(header))


def _cells(points: pd.DataFrame, schemes: list[str]) -> Iterator[str]:
    for scheme in schemes:
        if scheme not in points.index:
            yield ""
            continue
        mean, averaged, draws = points.loc[scheme, ["mean", "averaged", "draws"]]
        number = "unsolved" if pd.isna(mean) else rounded(mean).replace("-", "\N{MINUS SIGN}")
        yield number + f" ({averaged:.0f})" * bool(0 < averaged < draws)
