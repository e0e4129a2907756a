"""The files of a plan, and the inputs and params of each job. The rules in workflow/rules/ read these."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError
from mcc_offload.fingerprint import code_fingerprint
from mcc_offload.schemes import traits_of
from mcc_offload.solvers import native
from mcc_offload.study.config.measures import Mark
from mcc_offload.study.plan import runtime
from mcc_offload.study.plan.comparison import Comparison
from mcc_offload.study.plan.figure_spec import design_of
from mcc_offload.study.plan.plan import Plan
from mcc_offload.study.plan.points import Entry
from mcc_offload.study.rules.chunks import Chunk, chunks_of, folder_of, training_batches, with_prerequisites
from mcc_offload.study.rules.damaged import set_aside_damaged
from mcc_offload.study.solve.batches import SUFFIX, SolveJob

_SEARCH_CHECK_DRAWS = 20
Batches = Iterable[tuple[str, str]]  # each a point and a range of draws


class Job(NamedTuple):
    arguments: Mapping[str, Any]
    inputs: Mapping[str, Sequence[str]] = {}  # a hash names them all, apart from "tables"
    outputs: Sequence[str] = ()  # those that no hash names, and which therefore get a receipt
    seconds: float = runtime.START
    figures: Sequence[str] = ()  # that wait for it


class FigureFiles(NamedTuple):
    csv: str
    pdf: str
    png: str
    tex: str
    diagnostics_pdf: str
    diagnostics_png: str


class Jobs:
    def __init__(self, plan: Plan) -> None:
        self.plan, self._points = plan, plan.points.by_name
        self.results, self.figures = (
            Path(path).as_posix() for path in (plan.study.results_dir, plan.study.figures_dir)
        )
        kernel = code_fingerprint(Path(native.__file__).with_name("entry.py"))
        self.compiled = f"{self.results}/solver/{kernel}.compiled"
        self._solver = [self.compiled] * (plan.study.backend == "native")
        set_aside_damaged(Path(self.results))
        self.pack_for(1)

    def pack_for(self, workers: int) -> None:
        """Pack the solves into chunks, for a run of this many jobs at a time."""
        self._workers = workers
        self._chunks: dict[tuple[str, str], Chunk] = {}  # by name and draws
        self._holders: dict[tuple[str, str], Chunk] = {}  # by point and draws
        self._finished: set[str] = set()
        self._add_chunks(self.plan.entries)
        work = Counter[str]()
        for chunk in self._chunks.values():
            work.update(dict.fromkeys(chunk.figures, round(self.plan.seconds(chunk.points, chunk.draws))))
        self._ranks = {name: rank for rank, (name, _) in enumerate(work.most_common(), 1)}

    def _add_chunks(self, entries: Mapping[str, list[Entry]]) -> None:
        for chunk in chunks_of(self.plan, entries, self._workers):
            self._chunks.setdefault((chunk.name, chunk.draws), chunk)
            for point in chunk.points:
                self._holders.setdefault((point, chunk.draws), chunk)
            if os.path.exists(marker := self._output(chunk)):
                if self._unsolved(chunk):  # a batch was deleted
                    Path(marker).unlink(missing_ok=True)
                else:
                    self._finished.add(marker)

    def priority(self, figures: Iterable[str]) -> int:
        """That of the cheapest figure, so that figures finish one after another."""
        return max((self._ranks.get(name, 0) for name in figures), default=0)

    def table(self, figure: str) -> str:
        return f"{self.results}/tables/{figure}.parquet"

    def check(self, figure: str, kind: str) -> str:
        return f"{self.results}/checks/{figure}.{kind}.csv"

    def receipt(self, first_output: str) -> str:
        return f"{self.results}/receipts/{Path(first_output).name}.json"

    def with_receipt(self, *outputs: str) -> list[str]:
        return [*outputs, self.receipt(outputs[0])]

    def figure_files(self, figure: str) -> FigureFiles:
        stem = self.plan.stem(figure)
        main, diagnostics = f"{self.figures}/{stem}", f"{self.figures}/diagnostics/{stem}"
        return FigureFiles(
            f"{main}.csv",
            f"{main}.pdf",
            f"{main}.png",
            f"{main}.tex",
            f"{diagnostics}.pdf",
            f"{diagnostics}.png",
        )

    def picture_files(self, stem: str) -> list[str]:
        return [f"{self.figures}/{stem}.{suffix}" for suffix in ("csv", "pdf", "png")]

    def targets(self, figure: str) -> list[str]:
        kinds = ["audit"] * bool(self._solver) + ["scheduler"] * bool(self._scheduler_pair(figure))
        alone = [self.table(figure), *(self.check(figure, kind) for kind in kinds)]
        return [*alone, *map(self.receipt, alone), *self.with_receipt(*self.figure_files(figure))]

    def default_targets(self) -> list[str]:
        return [path for figure in self.plan.figures for path in self.targets(figure)]

    def check_targets(self, targets: Iterable[str]) -> None:
        """Refuse a target that is neither a rule nor a file in the folders of the results and figures."""
        rules = [*self.plan.rules, *self.plan.figures, *(f"render.{name}" for name in self.plan.figures)]
        folders = {Path(self.results).resolve(), Path(self.figures).resolve()}
        for target in targets:
            if target not in rules and folders.isdisjoint(Path(target).resolve().parents):
                known = ", ".join([*self.plan.figures, *self.plan.targets])
                raise InputError(f"there is no target '{target}'; expected one of: {known}")

    def figures_in(self, targets: Collection[str]) -> list[str]:
        return [name for name in self.plan.figures if not targets or "all" in targets or name in targets]

    def pictures(self, targets: Collection[str]) -> list[str]:
        """The PDF files that these targets build."""
        return [self.figure_files(name).pdf for name in self.figures_in(targets)]

    def _batch(self, point: str, draws: str) -> str:
        """Relative to the results."""
        return f"{folder_of(self._points[point])}/{point}/{draws}{SUFFIX}"

    def _batch_file(self, point: str, draws: str) -> str:
        return f"{self.results}/{self._batch(point, draws)}"

    def _channel_file(self, name: str, draws: str) -> str:
        return f"{self.results}/channels/{name}/{draws}.npz"

    def _output(self, chunk: Chunk) -> str:
        return f"{self.results}/{chunk.folder}/{chunk.name}/{chunk.draws}.done"

    def _model(self, point: str) -> str:
        return f"{self.results}/schemes/{point}/model.pickle"

    def _unsolved(self, chunk: Chunk) -> list[str]:
        return [point for point in chunk.points if not os.path.exists(self._batch_file(point, chunk.draws))]

    def _inputs_for(self, batches: Batches) -> dict[str, list[str]]:
        """Return these batches' input files, including the indirect ones.

        Snakemake checks nothing behind an `ancient` input that it rebuilds, so all are listed.
        """
        needed = [one for batch in batches for one in with_prerequisites(self.plan, *batch)]
        channels = (self._channel_file(self._points[point]["channels"], draws) for point, draws in needed)
        models = (self._model(point) for point, _ in needed if training_batches(self._points[point]))
        return {
            "solves": list(dict.fromkeys(self._output(self._holders[batch]) for batch in needed)),
            "models": list(dict.fromkeys(models)),
            "channels": list(dict.fromkeys(channels)),
            "solver": self._solver,
        }

    def channels(self, name: str, draws: str) -> Job:
        source = self.plan.points.channels[name].source
        return Job({"source": source, "draws": draws, "output": self._channel_file(name, draws)})

    def solve(self, point: str, draws: str) -> Job:
        keys = self._points[point]
        arguments = SolveJob(
            output=self._batch_file(point, draws),
            point=keys,
            channels=self._channel_file(keys["channels"], draws),
            rivals=[self._batch_file(rival, draws) for rival in keys["rivals"]],
            location=self.plan.points.locations.get(point),
            training=[self._with_channels(*batch) for batch in training_batches(keys)],
        )
        return Job(arguments)

    def chunk(self, name: str, draws: str) -> Job:
        """Describe a chunk's job. A finished one runs only if it is forced, and then solves all again."""
        chunk = self._chunks[name, draws]
        inputs = self._inputs_for((point, draws) for point in chunk.points)
        again = self._output(chunk) in self._finished
        inputs["solves"].remove(self._output(chunk))
        batches = [self.solve(point, draws).arguments for point in chunk.points]
        seconds = self.plan.seconds(chunk.points if again else self._unsolved(chunk), draws)
        logs = [f"{self.results}/logs/{chunk.folder}/{point}/{draws}.log" for point in chunk.points]
        arguments = {"batches": batches, "logs": logs, "again": again}
        return Job(arguments, inputs, (), runtime.START + seconds, chunk.figures)

    def fit(self, name: str) -> Job:
        point, location = self._points[name], self.plan.points.locations[name]
        batches = training_batches(point)
        files = [self._with_channels(*batch) for batch in batches]
        arguments = {"point": point, "location": location, "training": files}
        figures = [
            figure for (held, _), chunk in self._holders.items() if held == name for figure in chunk.figures
        ]
        return Job(arguments, self._inputs_for(batches), (), runtime.FIT, figures)

    def aggregate(self, figure: str) -> Job:
        entries = {figure: self.plan.entries[figure]}
        is_drawn = figure in self.plan.figures  # or else only the verdicts read its table
        return self.table_of(entries, self.table(figure), self.plan.comparison(figure) if is_drawn else None)

    def table_of(
        self, entries: dict[str, list[Entry]], output: str, comparison: Comparison | None = None
    ) -> Job:
        comparison = comparison or Comparison([], [], "")
        rows, batches = [], list[tuple[str, str]]()
        for name, group in entries.items():
            for entry in group:
                own = [(entry.point, draws) for draws in self.plan.batches(entry.draws)]
                columns = {"figure": name, **entry.columns, "unlike_terms": ", ".join(comparison.unlike)}
                rows.append((columns, [self._batch(*batch) for batch in own]))
                batches += own
        arguments = {
            "output": output,
            "results": self.results,
            "entries": rows,
            "references": comparison.references,
        }
        return Job(arguments, self._inputs_for(batches), [output], figures=list(entries))

    def marks(self, figure: str) -> list[Mark]:
        return []

    def render(self, name: str) -> Job:
        figure, outputs = self.plan.figures[name], self.figure_files(name)
        design = design_of(name, figure, self.plan.entries[name], self.marks(name))
        design |= {"saved": self.plan.comparison(name).saved, "watermark": self.plan.study.watermark}
        look = {"kind": figure.kind, "pairs": figure.saving_pairs(), "design": design}
        return Job({"look": look}, {"tables": [self.table(name)]}, outputs, runtime.RENDER, [name])

    def audit(self, figure: str) -> Job:
        """Each built-in scheme's first batches, from the middle of the figure outwards."""
        samples = {}
        for scheme in self.plan.figures[figure].schemes:
            if not scheme.function:
                entries = [entry for entry in self.plan.entries[figure] if entry.scheme == scheme.name]
                middle, draws = len(entries) // 2, self.plan.batches(entries[0].draws)[0]
                samples[scheme.name] = [
                    (one.point, draws) for one in entries[middle:] + entries[:middle][::-1]
                ]
        files = {name: [self._with_channels(*batch) for batch in group] for name, group in samples.items()}
        inputs = self._inputs_for(batch for group in samples.values() for batch in group)
        return Job({"samples": files}, inputs, [self.check(figure, "audit")], 3 * runtime.START, [figure])

    def _with_channels(self, point: str, draws: str) -> tuple[str, str]:
        return self._batch_file(point, draws), self._channel_file(self._points[point]["channels"], draws)

    def check_scheduler(self, figure: str) -> Job:
        arguments, output = {"schemes": self._scheduler_pair(figure)}, self.check(figure, "scheduler")
        return Job(arguments, {"tables": [self.table(figure)]}, [output], figures=[figure])

    def search_checks(self) -> list[str]:
        names = [name for name, figure in self.plan.figures.items() if figure.saving_pairs()]
        return [path for name in names for path in self.with_receipt(self.check(name, "search"))]

    def check_search(self, figure: str) -> Job:
        entries = self.plan.entries[figure]
        batches = [
            (entry, draws)
            for entry in entries
            for draws in self.plan.batches(entry.draws)
            if int(draws.partition("-")[0]) < _SEARCH_CHECK_DRAWS
        ]
        arguments = {
            "draws": _SEARCH_CHECK_DRAWS,
            "batches": [
                (entry.columns, *self._with_channels(entry.point, draws)) for entry, draws in batches
            ],
            "pairs": self.plan.figures[figure].saving_pairs(),
        }
        checked = f"0-{min(entries[0].draws, _SEARCH_CHECK_DRAWS)}"
        seconds = runtime.START + runtime.LONGER_SEARCH * self.plan.seconds(
            (one.point for one in entries), checked
        )
        inputs = self._inputs_for((entry.point, draws) for entry, draws in batches)
        return Job(arguments, inputs, [self.check(figure, "search")], seconds)

    def _scheduler_pair(self, figure: str) -> list[str]:
        """The schemes that the scheduler's check compares, if the figure has both."""
        names = {scheme.problem: scheme.name for scheme in reversed(self.plan.figures[figure].schemes)}
        for problem in filter(None, names):
            if (checked := traits_of(problem).checks) in names:
                return [names[checked], names[problem]]
        return []

    def provenance(self, commit: str | None) -> Job:
        tables = {name: self.table(name) for name in self.plan.figures}
        arguments = {"tables": tables, "commit": commit, "config": self.plan.study.model_dump()}
        return Job(arguments, {"tables": list(tables.values())}, [f"{self.results}/provenance.json"])
