"""Scores as a table, with notes on what its numbers do not show."""

from collections.abc import Sequence

from mcc_offload.bench.scores import Comparison, Score
from mcc_offload.io.tex import escaped

Scored = tuple[Score, Comparison | None]


def as_text(scored: Sequence[Scored], solver: str) -> str:
    """`solver` is the name of ours, against which the scheme was timed."""
    rows = _rows(scored, solver)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return "\n".join([*lines, *_notes(scored)])


def as_latex(scored: Sequence[Scored], solver: str) -> str:
    rows = _rows(scored, solver)
    heading, *lines = (" & ".join(map(escaped, row)) + r" \\" for row in rows)
    begin = rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}"
    comments = [f"% {' '.join(note.split())}" for note in _notes(scored)]
    return "\n".join([begin, r"\hline", heading, r"\hline", *lines, r"\hline", r"\end{tabular}", *comments])


def _rows(scored: Sequence[Scored], solver: str) -> list[list[str]]:
    cells = [_cells(score, comparison, solver) for score, comparison in scored]
    return [list(cells[0]), *(list(row.values()) for row in cells)]


def _cells(score: Score, comparison: Comparison | None, solver: str) -> dict[str, str]:
    cells = {
        "Suite": score.suite,
        "Draws": str(score.draws),
        "Gap (%)": _percent(score.gap),
        "Outage (%)": f"{score.outage:g}",
        "Time (ms)": _milliseconds(score.seconds),
        f"{solver} (ms)": _milliseconds(score.joint_seconds),
        "Wall (ms)": _milliseconds(score.wall_seconds),
        "Gap's interval": _interval(score.gap_low, score.gap_high),
        "Within 1%": f"{score.within_1:g}%",
        "Within 10%": f"{score.within_10:g}%",
        "Solves": f"{round(score.solve_calls, 2):g}",
    }
    if comparison:
        cells["Difference"] = _percent(comparison.difference)
        cells["Its interval"] = _interval(comparison.difference_low, comparison.difference_high)
    return cells


def _notes(scored: Sequence[Scored]) -> list[str]:
    notes = []
    if threads := max(score.threads or 0 for score, _ in scored):
        notes.append(f"Times and solves are for one draw. Threads: {threads}.")
    for score, comparison in scored:
        if score.solver_chose:
            notes.append(f"{score.suite}: our solver was left to choose {', '.join(score.solver_chose)}.")
        if comparison:
            notes.append(
                f"{score.suite}: the difference is this gap less that of {comparison.against}, on the "
                f"{comparison.both_solve} draws that both solve. Draws that only one solves: "
                f"{comparison.only_scheme_solves} by {score.scheme}, {comparison.only_against_solves} by "
                f"{comparison.against}."
            )
    return notes


def _percent(value: float | None) -> str:
    return "-" if value is None else f"{round(value, 2) + 0.0:.2f}"


def _interval(low: float | None, high: float | None) -> str:
    return "-" if low is None else f"{_percent(low)} to {_percent(high)}"


def _milliseconds(seconds: float | None) -> str:
    return "-" if seconds is None else f"{1e3 * seconds:.1f}"
