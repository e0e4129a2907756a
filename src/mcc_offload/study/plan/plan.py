"""A validated study: its figures and their points."""

import math
import re
from collections.abc import Collection, Iterable

from mcc_offload.errors import naming, suggestion, warn
from mcc_offload.io.validation import validate
from mcc_offload.study.config.files import ConfigFiles
from mcc_offload.study.config.keys import Study
from mcc_offload.study.plan.comparison import Comparison, comparison_of, sweeps_in_vain
from mcc_offload.study.plan.figure_spec import check_design
from mcc_offload.study.plan.overridden import warn_of_overridden_keys
from mcc_offload.study.plan.points import Points
from mcc_offload.study.plan.runtime import seconds_per_draw
from mcc_offload.study.solve.records import Point

MAX_BATCHES = 50_000


class Plan:
    """Raises `InputError`, naming the file, the key and the cause."""

    keys: type[Study] = Study
    targets: tuple[str, ...] = ("all", "check_searches", "provenance")  # the rules that users ask for
    rules: tuple[str, ...] = (
        *targets,
        *("channels", "compile", "solve", "baseline", "exhaustive", "own_scheme", "fit_scheme"),
        *("aggregate", "render", "audit", "check_scheduler", "check_search"),
    )

    def __init__(self, config: ConfigFiles, afresh: bool = False) -> None:
        self._config = config
        self.study = study = validate(self.keys, config.merged(), config.source)
        declared = {name: figure for name, figure in study.figures.items() if figure}
        for index, name in enumerate(study.build or ()):
            self._require(("build", index), name, declared)
        self.figures = {name: declared[name] for name in study.build or declared}
        if not self.figures:
            raise config.error(
                ("figures",), "there is none to build; `mcc-offload init --study` writes an example"
            )
        self._check_names()
        self.points = Points(study, config, afresh)
        self.entries = {name: self.points.entries(name, figure) for name, figure in self.figures.items()}
        for name, figure in self.figures.items():
            with naming(f"{config.source(('figures', name))}figures.{name}"):
                check_design(figure, self.entries[name])
                if figure.sweep and sweeps_in_vain(figure, self.entries[name], self.points):
                    warn(
                        f"the sweep of {figure.sweep.quantity} has no effect: each value gives the same "
                        "problem. Another key may set what it would, as `cycles` does for `cycles_per_bit`."
                    )
                if unlike := ", ".join(self.comparison(name).unlike):
                    warn(
                        f"its schemes differ in {unlike}, so it does not compare like with like. Its axis "
                        "and tables say so. If that is its purpose, and its labels show it, add "
                        f"`compares: [{unlike}]`."
                    )
        warn_of_overridden_keys(config, self.figures)
        batches = sum(
            math.ceil(entry.draws / study.batch_size)
            for entries in self.entries.values()
            for entry in entries
        )
        if batches > MAX_BATCHES:
            raise config.error(
                ("batch_size",), f"gives {batches} batches, over the limit of {MAX_BATCHES}; raise it"
            )

    def comparison(self, figure: str) -> Comparison:
        return comparison_of(self.figures[figure], self.entries[figure], self.points)

    def batches(self, draws: int) -> list[str]:
        """Ranges of draws, as "start-stop"."""
        size = self.study.batch_size
        return [f"{start}-{min(start + size, draws)}" for start in range(0, draws, size)]

    def seconds(self, points: Iterable[str], draws: str) -> float:
        """An estimate for solving these points on one batch."""
        start, stop = map(int, draws.split("-"))
        return (stop - start) * sum(self.seconds_per_draw(self.points.by_name[name]) for name in points)

    def seconds_per_draw(self, point: Point) -> float:
        return seconds_per_draw(point, self.points.channels[point["channels"]].first_draw)

    def stem(self, name: str) -> str:
        """The name of a figure's files, such as fig04_deadline."""
        padded, topic = re.sub(r"^fig(\d)$", r"fig0\1", name), self.figures[name].topic
        return f"{padded}_{topic}" if topic else padded

    def _require(self, path: tuple[str | int, ...], name: str, known: Collection[str]) -> None:
        if name not in known:
            raise self._config.error(path, f"'{name}' is unknown; {suggestion(name, known)}")

    def _check_names(self) -> None:
        taken = dict.fromkeys(self.rules, "a rule")
        for name in self.figures:
            for word in dict.fromkeys((name.lower(), self.stem(name).lower())):
                if word in taken:
                    raise self._config.error(
                        ("figures", name), f"the name '{word}' is taken by {taken[word]}"
                    )
                taken[word] = f"figure {name}"
