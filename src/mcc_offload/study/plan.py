"""A validated study: its figures, claims and points."""

import math
import re
from collections.abc import Collection
from functools import cached_property

from mcc_offload.claims.catalogue import EVIDENCE, TESTS
from mcc_offload.errors import suggestion
from mcc_offload.files.validation import validate
from mcc_offload.study.keys import Claim, Figure, Panel, Study, Sweep
from mcc_offload.study.layers import Layers
from mcc_offload.study.points import Entry, Points

MAX_JOBS = 50_000
_RULES = (
    "all channels compile solve baseline exhaustive aggregate render audit check_scheduler claims provenance"
)
_RESERVED = (*_RULES.split(), "sensitivity", "sensitivity_table", "render_sensitivity")


class Plan:
    """Raises `InputError`, naming the file, the key and the cause."""

    def __init__(self, layers: Layers) -> None:
        self._layers = layers
        self.study = study = validate(Study, layers.merged(), layers.source)
        declared = {name: figure for name, figure in study.figures.items() if figure}
        for index, name in enumerate(study.build or ()):
            self._require(("build", index), name, declared)
        self.figures = {name: declared[name] for name in study.build or declared}
        self._check_names()
        self.claims = {
            name: claim
            for name, claim in (study.claims or {}).items()
            if claim and claim.figure in self.figures
        }
        for name, claim in self.claims.items():
            self._require(("claims", name, "test"), claim.test, TESTS)
            if claim.evidence:
                self._require(("claims", name, "evidence"), claim.evidence, EVIDENCE)
        self.points = Points(study, layers)
        self.entries = {name: self.points.entries(name, figure) for name, figure in self.figures.items()}
        jobs = sum(
            math.ceil(entry.draws / study.batch_size)
            for entries in self.entries.values()
            for entry in entries
        )
        if jobs > MAX_JOBS:
            raise layers.error(("batch_size",), f"gives {jobs} jobs, over the limit of {MAX_JOBS}; raise it")

    def batches(self, draws: int) -> list[str]:
        """Ranges of draws, as "start-stop"."""
        size = self.study.batch_size
        return [f"{start}-{min(start + size, draws)}" for start in range(0, draws, size)]

    def stem(self, name: str) -> str:
        """The name of a figure's files, such as fig04_deadline."""
        padded, topic = re.sub(r"^fig(\d)$", r"fig0\1", name), self.figures[name].topic
        return f"{padded}_{topic}" if topic else padded

    @cached_property
    def sensitivity(self) -> dict[str, list[Entry]]:
        """For each claim of one number, its schemes under each reading. A reading's label is its panel."""
        readings, entries = self.study.sensitivity.readings, dict[str, list[Entry]]()
        for name, claim in self.claims.items():
            if claim.test not in ("saving", "iterations") or not (figure := self._around(claim)):
                continue
            for label, reading in readings.items():
                if reading and claim.figure in (reading.figures or self.figures):
                    found = self.points.entries(
                        claim.figure, figure, (("sensitivity", "readings", label), reading)
                    )
                    wanted = [entry for entry in found if entry.scheme in (claim.scheme, claim.reference)]
                    entries.setdefault(name, []).extend(entry._replace(panel=label) for entry in wanted)
        return entries

    def _around(self, claim: Claim) -> Figure | None:
        """The claim's figure, cut down to the claim's panel and point."""
        figure = self.figures[claim.figure]
        panel = figure.panels.get(claim.panel) if claim.panel else Panel()
        if not panel:
            return None
        # Restricted schemes stay, because they are rivals of the claim's schemes.
        return figure.model_copy(
            update={
                "sweep": figure.sweep and Sweep(quantity=figure.sweep.quantity, values=[claim.at]),
                "panels": {claim.panel or "": panel.model_copy(update={"values": None})},
                "draws": self.study.sensitivity.draws,
            }
        )

    def _require(self, path: tuple[str | int, ...], name: str, known: Collection[str]) -> None:
        if name not in known:
            raise self._layers.error(path, f"'{name}' is unknown; {suggestion(name, known)}")

    def _check_names(self) -> None:
        taken = dict.fromkeys(_RESERVED, "a rule")
        for name in self.figures:
            for word in dict.fromkeys((name.lower(), self.stem(name).lower())):
                if word in taken:
                    raise self._layers.error(
                        ("figures", name), f"the name '{word}' is taken by {taken[word]}"
                    )
                taken[word] = f"figure {name}"
