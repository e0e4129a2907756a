"""The plan of the paper's study: its figures, and with them its claims and readings."""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.errors import InputError, warn
from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.io.validation import validate
from mcc_offload.paper.plan.keys import (
    EVIDENCE,
    SETUP_TESTS,
    TESTS,
    Claim,
    PaperFigure,
    PaperStudy,
    Reading,
    Setting,
)
from mcc_offload.paper.plan.sampling import around_claim, plan_sampling
from mcc_offload.paper.plan.task_sampling import Sampling
from mcc_offload.study.config.files import ConfigFiles, KeyPath, merge
from mcc_offload.study.config.keys import Setup
from mcc_offload.study.plan.plan import Plan
from mcc_offload.study.plan.points import Entry

_AS_CONFIGURED = {"as-configured": Reading(changes="Nothing.", evidence="")}


class Basis(NamedTuple):
    """What a figure's claims are judged on under one reading."""

    name: str  # of a figure, or of a sampling
    over_tasks: bool


class PaperPlan(Plan):
    study: PaperStudy
    keys = PaperStudy
    targets = ("claims", "sensitivity", "unstated", *Plan.targets)
    rules = (
        *Plan.rules,
        *("claims", "readings", "task_draws", "sensitivity", "sensitivity_table", "render_sensitivity"),
        *("unstated", "unstated_table", "render_unstated"),
    )

    def __init__(self, config: ConfigFiles, defaults: Sequence[Path], afresh: bool = False) -> None:
        users = config.merged()
        config.put_under(defaults)
        super().__init__(config, afresh)
        self.claims = {
            name: claim
            for name, claim in (self.study.claims or {}).items()
            if claim and claim.figure in self.figures
        }
        for name, claim in self.claims.items():
            self._require(("claims", name, "test"), claim.test, TESTS)
            if claim.evidence:
                self._require(("claims", name, "evidence"), claim.evidence, EVIDENCE)
        given = {name: reading for name, reading in (self.study.readings or {}).items() if reading}
        for label, reading in given.items():
            for name in filter(partial(_gives, users, "readings", label, "figures"), reading.figures):
                self._require(("readings", label, "figures", name), name, self.study.figures)
        self.readings = given or _AS_CONFIGURED
        self.samplings: dict[str, Sampling] = {}  # by a hash of all that decides them
        self.bases: dict[tuple[str, str], Basis] = {}  # by figure and reading
        self._sampling_code = code_fingerprint(Path(__file__).parents[1] / "verdicts" / "task_draws.py")
        for name in list(self.figures):
            for label in self.readings:
                try:
                    self.bases[name, label] = self._basis(name, label)
                except InputError as error:
                    # Our own readings may not fit a figure that a user has changed, which is no mistake.
                    if _gives(users, "readings", label) or _gives(users, "figures", name, "task_draws"):
                        raise
                    warn(f"the claims of {name} are not evaluated under {label}: {error}")
        self._check_names()
        self.unstated_figures = self._unstated_figures(users)
        mapped = self.study.unstated.claims if self.study.unstated else ()
        self.unstated_claims = {
            name: claim
            for name, claim in self.claims.items()
            if name in mapped and claim.figure in self.unstated_figures
        }

    def stem(self, name: str) -> str:
        """A figure under another reading is filed beside the figure itself."""
        if name in ("fig6-low-power", "fig7-low-power"):
            return super().stem(name).replace("fig", "fig0", 1)
        for label in self.study.readings or ():
            if name not in self.study.figures and name.endswith(f"-{label}"):
                padded, _, topic = super().stem(name.removesuffix(f"-{label}")).partition("_")
                return f"{padded}-{label}_{topic}".rstrip("_")
        return super().stem(name)

    def basis(self, claim: Claim, reading: str) -> Basis | None:
        if claim.test in SETUP_TESTS:
            return Basis(claim.figure, over_tasks=False)
        return self.bases.get((claim.figure, reading))

    def _basis(self, name: str, label: str) -> Basis:
        reading, figure, own_name = self.readings[label], self.study.figures[name], name
        within: KeyPath = ()
        if changes := reading.figures.get(name):
            within, own_name = ("readings", label), f"{name}-{label}"
            merged = merge(self._config.merged()["figures"][name], changes)
            figure = validate(PaperFigure, merged, self._config.source, (*within, "figures", name))
            if name in reading.draw or not figure.task_draws:
                self.entries[own_name] = self.points.entries(name, figure, within=within)
            if name in reading.draw:
                self.figures[own_name] = figure
        assert figure is not None
        if not figure.task_draws:
            return Basis(own_name, over_tasks=False)
        claims = [claim for claim in self.claims.values() if claim.figure == name]
        draws = figure.draws or self.study.draws
        sampling = plan_sampling(self.points, self._config, within, name, figure, claims, draws)
        hashed = f"{name}-{fingerprint([sampling, self._sampling_code])}"
        self.samplings[hashed] = sampling
        return Basis(hashed, over_tasks=True)

    def _unstated_figures(self, users: dict[str, Any]) -> dict[str, PaperFigure]:
        """Cut down to what the mapped claims need."""
        if not (keys := self.study.unstated):
            return {}
        for index, name in enumerate(keys.claims if _gives(users, "unstated", "claims") else ()):
            self._require(("unstated", "claims", index), name, self.study.claims or ())
        claims, figures = [self.claims[name] for name in keys.claims if name in self.claims], {}
        for name in dict.fromkeys(claim.figure for claim in claims):
            merged = merge(self._config.merged()["figures"][name], keys.figures.get(name) or {})
            needed = {
                one for claim in claims if claim.figure == name for one in (claim.scheme, claim.reference)
            }
            try:
                figure = validate(PaperFigure, merged, self._config.source, ("unstated", "figures", name))
                if figure.task_draws:
                    raise self._config.error(("unstated", "claims"), f"the tasks of {name} are random")
                schemes = [scheme for scheme in figure.schemes if scheme.name in needed] or figure.schemes
                draws = min(keys.draws, figure.draws or self.study.draws)
                figure = figure.model_copy(update={"schemes": schemes, "draws": draws})
                self._under(keys.settings()[0], name, figure)
                figures[name] = figure
            except InputError as error:
                if _gives(users, "unstated"):
                    raise
                warn(f"the claims of {name} are not mapped over the power budget: {error}")
        return figures

    def _under(self, setting: Setting, name: str, figure: PaperFigure) -> list[Entry]:
        return self.points.entries(name, figure, (("unstated",), Setup(scenario=setting._asdict())))

    @cached_property
    def unstated(self) -> dict[str, list[Entry]]:
        return {
            setting.name_for(name): self._under(setting, name, figure)
            for setting in (self.study.unstated.settings() if self.study.unstated else ())
            for name, figure in self.unstated_figures.items()
        }

    @cached_property
    def sensitivity(self) -> dict[str, list[Entry]]:
        """For each claim of one number, its schemes under each variation, whose label is its panel."""
        keys, entries = self.study.sensitivity, dict[str, list[Entry]]()
        for name, claim in self.claims.items():
            figure = around_claim(self.figures[claim.figure], claim, [claim.at])
            if claim.test not in ("saving", "iterations") or not figure:
                continue
            # Restricted schemes stay, because they are rivals of the claim's schemes.
            figure = figure.model_copy(update={"draws": keys.draws})
            for label, variation in keys.readings.items():
                if variation and claim.figure in (variation.figures or self.figures):
                    layer = ("sensitivity", "readings", label), variation
                    entries.setdefault(name, []).extend(
                        entry._replace(panel=label)
                        for entry in self.points.entries(claim.figure, figure, layer)
                        if entry.scheme in (claim.scheme, claim.reference)
                    )
        return entries


def _gives(data: Any, *path: str) -> bool:
    return not path or (isinstance(data, dict) and path[0] in data and _gives(data[path[0]], *path[1:]))
