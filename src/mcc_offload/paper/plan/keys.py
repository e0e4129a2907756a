"""The keys that the paper adds to a study's config."""

from itertools import product
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from mcc_offload.io.validation import Keys, quantity, whole
from mcc_offload.study.config.keys import Draws, Figure, Label, Name, Overrides, Setup, Study

PRINTED_BANDWIDTH = 1e7  # Hz, of one resource: under Eq. (5), and in Sec. VII
SETUP_TESTS = ("snr", "path_loss")  # of the channel model, on which all readings agree
TESTS = (
    *SETUP_TESTS,
    "iterations",
    "saving",
    "saving_above",
    "saving_trend",
    "saving_order",
    "savings_together",
    "none_offload",
    "all_offload",
    "selection_trend",
    "selection_count",
    "selection_energy",
    "cloud_fractions",
    "cloud_trend",
    "first_cell_at_edge",
    "cloud_compensates",
    "hybrid_gain",
    "opposite_signs",
)
EVIDENCE = (
    "path_loss_slope",
    "slow_tail",
    "room_for_saving",
    "local_cost",
    "offloading_is_cheap",
    "missed_users",
    "flat_in_fractions",
    "room_for_hybrid",
)


class Claim(Keys):
    """A statement of the paper, and the test that decides it."""

    where: Label
    """Its place in the paper."""
    statement: Label
    """In our words."""
    published: Label
    """The paper's value, as text."""
    criterion: Label
    """When it counts as reproduced, in words."""
    test: Name
    """A function of `mcc_offload.paper.verdicts.criteria`."""
    figure: Name
    """Whose table or scenario is tested."""
    scheme: Name | None = None
    """The scheme that the statement is about."""
    reference: Name | None = None
    """The scheme it is compared with."""
    panel: Label | None = None
    """The panel, if the figure has several."""
    at: float | None = None
    """The swept value, in SI units."""
    value: list[float] = []
    """The published numbers; a saving is in percent, and negative if the scheme costs more."""
    limit: list[float] = []
    """The criterion's numbers."""
    others: list[Name] = []
    """Further claims or schemes that the test needs."""
    evidence: Name | None = None
    """A function of `mcc_offload.paper.verdicts.evidence`, which says why the claim does not reproduce."""
    assumed: bool = False
    """We changed a printed value so that this holds, so it is no test of the paper."""
    short: Label | None = None
    """A few words for lists of claims; the claim's id by default."""
    departures: str = ""
    """How the method behind our result differs from the paper's, in words."""
    counted: bool = True
    """`false` leaves it out of the counts, because it only combines other claims."""


class TaskDraws(Keys):
    """For a figure with random tasks: its claims are judged over many draws of the tasks."""

    count: Annotated[int, *whole(1, 10_000)] = 60
    """Task draws to keep, but no more than the figure's `draws`. Up to 100 times as many are tried."""
    channels: Annotated[int, *whole(1, 100)] = 4
    """Channel draws for each task draw, picked at random among the figure's first 100."""
    feasible: dict[Name, Overrides] = {}
    """By scheme, scenario keys under which it must have a solution on each of those channel draws."""
    infeasible: dict[Name, Overrides] = {}
    """By scheme, scenario keys under which it must lack a solution on at least one."""
    values: list[float] = []
    """The swept values, in SI units, for the claims that have no `at`."""


class PaperFigure(Figure):
    """A figure of the paper."""

    task_draws: TaskDraws | None = None
    """Without it, the claims are judged on the figure's own table."""


class Reading(Keys):
    """One way to resolve the paper's contradictions. Every claim gets a verdict under each."""

    changes: str
    """What it changes in the printed values, in words."""
    evidence: str
    """What speaks for it and against it."""
    figures: dict[Name, dict[str, Any] | None] = {}
    """By figure, the keys that are merged over that figure's."""
    draw: list[Name] = []
    """Those of its figures that are drawn too, as `FIGURE-READING`."""


class Variation(Setup):
    """One changed value, for `snakemake sensitivity`."""

    figures: list[Name] | None = None
    """The figures whose claims it can change; all by default."""


class Sensitivity(Keys):
    """The exploration that `snakemake sensitivity` runs."""

    draws: Draws = 30
    """Channel draws for each variation."""
    readings: dict[Label, Variation | None] = {}
    """The variations, by label; each is applied to the claims of savings and of iterations."""


class Setting(NamedTuple):
    power: float  # J/symbol
    bandwidth: float  # Hz

    def name_for(self, figure: str) -> str:
        return f"{figure} {self.power!r} {self.bandwidth!r}"


class Unstated(Keys):
    """The map of claims over the power budget, which the paper omits."""

    draws: Draws = 40
    """Channel draws for each setting, but no more than the figure's."""
    power: Annotated[list[Annotated[float, *quantity("J")]], Field(min_length=1)]
    """Budgets of users and stations, in J/symbol."""
    bandwidth: Annotated[list[Annotated[float, *quantity("Hz")]], Field(min_length=1)] = [PRINTED_BANDWIDTH]
    """Of one resource, on both links. Each gets a curve, but only the paper's 10 MHz can change a verdict."""
    claims: list[Name]
    """Those that are mapped. Their figures must have fixed tasks."""
    figures: dict[Name, dict[str, Any] | None] = {}
    """By figure, the keys that are merged over that figure's."""

    def settings(self) -> list[Setting]:
        return [Setting(*pair) for pair in product(sorted(set(self.power)), sorted(set(self.bandwidth)))]


class PaperStudy(Study):
    """The whole config."""

    figures: dict[Name, PaperFigure | None] = {}  # type: ignore[assignment]
    """By name; `null` removes one."""
    claims: dict[Name, Claim | None] | None = None
    """By id; those whose figure is built are evaluated. `null` removes one, or all."""
    readings: dict[Name, Reading | None] | None = None
    """By name; `null` removes one. Without any, the figures are judged as they are configured. The claims are
    grouped by their verdicts under `as-printed`."""
    sensitivity: Sensitivity = Sensitivity()
    """Outside the default target."""
    unstated: Unstated | None = None
    """`null` leaves the map out, and with it the verdict `conditional`."""
