"""The files of a plan, and what each job is told. The rules in workflow/rules/ read these."""

from pathlib import Path
from typing import Any

from mcc_offload.claims.marks import published_marks
from mcc_offload.experiments.batches import SUFFIX
from mcc_offload.study.overrides import sweepable
from mcc_offload.study.plan import Plan
from mcc_offload.study.points import Entry

Job = dict[str, Any]
_FOLDERS = {
    **dict.fromkeys(("equal", "equal-cloud", "equal-backhaul", "local", "edge"), "baselines"),
    **dict.fromkeys(("exhaustive", "placements"), "exhaustive"),
}


class Jobs:
    def __init__(self, plan: Plan) -> None:
        self.plan, self._points = plan, plan.points.by_name
        self.results, self.figures = (
            Path(path).as_posix() for path in (plan.study.results_dir, plan.study.figures_dir)
        )

    def table(self, figure: str) -> str:
        return f"{self.results}/tables/{figure}.parquet"

    def figure_files(self, figure: str) -> list[str]:
        return [f"{self.figures}/{self.plan.stem(figure)}.{suffix}" for suffix in ("csv", "pdf", "png")]

    def batch(self, point: str, draws: str) -> str:
        """Relative to the results."""
        return f"{_FOLDERS.get(self._points[point]['problem'], 'solves')}/{point}/{draws}{SUFFIX}"

    def batch_file(self, point: str, draws: str) -> str:
        return f"{self.results}/{self.batch(point, draws)}"

    def channel_file(self, point: str, draws: str) -> str:
        return f"{self.results}/channels/{self._points[point]['channels']}/{draws}.npz"

    def rival_files(self, point: str, draws: str) -> list[str]:
        return [self.batch_file(rival, draws) for rival in self._points[point]["rivals"]]

    def files_behind(self, entries: list[Entry]) -> list[str]:
        """The entries' batches, and the channels and rivals that those were solved from."""
        files = [
            file
            for entry in entries
            for draws in self.plan.batches(entry.draws)
            for file in (
                self.batch_file(entry.point, draws),
                self.channel_file(entry.point, draws),
                *self.rival_files(entry.point, draws),
            )
        ]
        return list(dict.fromkeys(files))

    def _batches(self, entry: Entry) -> list[str]:
        return [self.batch(entry.point, draws) for draws in self.plan.batches(entry.draws)]

    def channels(self, name: str, draws: str) -> Job:
        start, stop = map(int, draws.split("-"))
        return {"source": self.plan.points.channels[name].source, "start": start, "stop": stop}

    def aggregate(self, entries: dict[str, list[Entry]]) -> Job:
        return {
            "results": self.results,
            "entries": [
                {
                    "columns": {"figure": name, "panel": entry.panel, "scheme": entry.scheme, "x": entry.x},
                    "batches": self._batches(entry),
                }
                for name, group in entries.items()
                for entry in group
            ],
        }

    def render(self, name: str) -> Job:
        figure = self.plan.figures[name]
        quantity, claims = figure.sweep.quantity if figure.sweep else "", self.plan.claims.values()
        schemes = {scheme.name: scheme.label for scheme in figure.schemes}
        marks = [
            mark
            for claim in claims
            if claim.figure == name
            for mark in published_marks(claim, list(figure.panels))
        ]
        return {
            "table": self.table(name),
            "kind": figure.kind,
            "pairs": figure.saving_pairs(),
            "design": {
                "title": figure.title or name,
                "labels": schemes,
                "panels": list(figure.panels) or [""],
                "show": figure.show,
                "quantity": quantity,
                "unit": sweepable().get(quantity, ""),
                "marks": [mark for mark in marks if mark.scheme in schemes],
            },
        }

    def audit_samples(self, name: str) -> dict[str, list[dict[str, str]]]:
        """Each scheme's first batches, from the middle of the figure outwards."""
        samples = {}
        for scheme in self.plan.figures[name].schemes:
            entries = [entry for entry in self.plan.entries[name] if entry.scheme == scheme.name]
            middle, draws = len(entries) // 2, self.plan.batches(entries[0].draws)[0]
            samples[scheme.name] = [
                {
                    "batch": self.batch_file(entry.point, draws),
                    "channels": self.channel_file(entry.point, draws),
                }
                for entry in entries[middle:] + entries[:middle][::-1]
            ]
        return samples

    def scheduler_pair(self, name: str) -> dict[str, str] | None:
        """The schemes that the scheduler's check compares, if the figure has both."""
        names = {scheme.problem: scheme.name for scheme in reversed(self.plan.figures[name].schemes)}
        if {"schedule", "exhaustive"} <= names.keys():
            return {"scheduler": names["schedule"], "exhaustive": names["exhaustive"]}
        return None

    def checks(self, name: str) -> list[str]:
        kinds = ["audit"] * (self.plan.study.backend == "native") + ["scheduler"] * bool(
            self.scheduler_pair(name)
        )
        return [f"{self.results}/checks/{name}.{kind}.csv" for kind in kinds]

    def claims(self) -> dict[str, Job]:
        return {name: claim.model_dump() for name, claim in self.plan.claims.items()}
