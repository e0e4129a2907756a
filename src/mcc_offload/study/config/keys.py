"""The keys of the workflow's config."""

import re
import unicodedata
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    JsonValue,
    Tag,
    create_model,
    model_validator,
)

from mcc_offload.errors import suggestion
from mcc_offload.io.validation import Index, Keys, quantity, whole
from mcc_offload.learning import require_learning_extra
from mcc_offload.problems.catalogue import PROBLEMS
from mcc_offload.schemes import BUILT_IN, LEARNERS, learner_of, scheme_of
from mcc_offload.solvers.settings import Effort, Settings
from mcc_offload.solvers.solver import BackendName
from mcc_offload.study.config.measures import COMPARISONS, check_measures

WIDTHS = {"column": 3.5, "page": 7.16}  # inches: one and two columns of an IEEE journal


def checked_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,59}", text):
        raise ValueError(
            f"{text!r:.60} must be a letter and then letters, digits, '_' or '-', at most 60 in all"
        )
    return text


def checked_label(text: str) -> str:
    kinds = [unicodedata.category(letter) for letter in text]
    if not kinds or kinds[0][0] in "CZ" or {"Cc", "Cs", "Zl", "Zp"} & set(kinds) or len(text) > 200:
        raise ValueError(
            f"{text!r:.60} must start with a visible character, and be one line of 200 characters at most"
        )
    return text


def checked_folder(text: str) -> str:
    """Refuse what Snakemake would take for a wildcard, or copy into its report as markup."""
    if not text.strip() or re.search(r"[{}<\n\r\0]", text):
        raise ValueError(f"{text!r:.60} must be a folder's name, without braces or '<'")
    return text


def checked_width(value: Any) -> Any:
    if value not in list(WIDTHS) and not (type(value) in (int, float) and 3 <= value <= 20):
        raise ValueError(
            f"expected {', '.join(WIDTHS)}, or a number of inches from 3 to 20, not {value!r:.60}"
        )
    return value


def checked_percentage(value: Any) -> str:
    """A bare 3 could mean 3% or 300%, so the sign is required."""
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)([eE]-?\d+)?\s*%\s*", str(value))
    if value != 0 and not (found and float(found[1] + (found[2] or "")) <= 100):
        raise ValueError(f"expected a percentage up to 100 with its sign, such as 3%, not {value!r:.60}")
    return f"{float(str(value).replace('%', '')):g}%"


def checked_problem(name: str) -> str:
    if ":" in name:
        raise ValueError(f"'{name}' is not a problem; for a function, write {{function: \"{name}\"}}")
    if name not in BUILT_IN:
        raise ValueError(f"'{name}' is not a problem; {suggestion(name, (*BUILT_IN, *LEARNERS))}")
    return name


def checked_judged_problem(name: str) -> str:
    if name not in PROBLEMS:
        raise ValueError(f"a scheme cannot be held to '{name}'; expected one of: {', '.join(PROBLEMS)}")
    return name


def checked_function(text: str) -> str:
    home, _, name = text.rpartition(":")
    if not (name.isidentifier() and (home.endswith(".py") or all(map(str.isidentifier, home.split("."))))):
        raise ValueError(f"expected FILE.py:NAME or MODULE:NAME, not {text!r:.80}")
    return text


MAX_DRAWS, MAX_VALUES, MAX_DISTRIBUTIONS = 100_000, 200, 12
TRAINING_DRAWS = 2000  # of a built-in learner, unless a study says otherwise

Name = Annotated[str, AfterValidator(checked_name)]
Label = Annotated[
    str,
    BeforeValidator(lambda value: str(value) if type(value) in (int, float) else value),
    AfterValidator(checked_label),
]
Folder = Annotated[str, AfterValidator(checked_folder)]
Draws = Annotated[int, *whole(1, MAX_DRAWS)]
Values = Annotated[list[Any], Field(min_length=1, max_length=MAX_VALUES)]
Overrides = dict[str, Any]

_Number = Annotated[float, *quantity("", zero=True)]
_Numbers = Annotated[
    Annotated[_Number, Tag("<one>")] | Annotated[list[_Number], Tag("<many>")],
    Discriminator(lambda value: "<many>" if isinstance(value, list) else "<one>"),
]
_settings: dict[str, Any] = {
    field.name: (Index if field.type is int else _Number if field.type is float else _Numbers, field.default)
    for field in fields(Settings)
}
SolverKeys = create_model("SolverKeys", __base__=Keys, **_settings)


class Setup(Keys):
    """What a study, a figure, a panel and a scheme can each set. The later of these wins."""

    scenario: Overrides = {}
    """Keys of a scenario file, and the shorthands."""
    solver: Overrides = {}
    """Solver settings."""
    effort: Effort | None = None
    """`paper`, `converged`, `search` or `best`; `search` if nothing sets it."""
    energy: Literal["uplink", "total", "own"] | None = None
    """Which energy counts. If unset, the kind that the figure's problems share, or else `total`."""


class SchemeKeys(Setup):
    """One curve. A problem's name alone stands for `{problem: that name}`."""

    problem: Annotated[str, AfterValidator(checked_problem)] | None = None
    """A built-in problem or baseline, as for `mcc-offload solve`."""
    function: Annotated[str, AfterValidator(checked_function)] | None = None
    """Or a scheme of your own, as `FILE.py:NAME` or `MODULE:NAME`."""
    options: dict[str, JsonValue] = {}
    """The function's keyword arguments."""
    files: list[str] = []
    """Files, folders or patterns of data that the function reads; it is rerun when they change."""
    name: Name = ""
    """In tables; the problem's or the function's name by default."""
    label: Label | None = None
    """In the legend."""
    solves: Annotated[str, AfterValidator(checked_judged_problem)] | None = None
    """The problem whose rules a function is held to; by default, what the built-in schemes may use."""
    method: str | None = None
    """Another way to solve the problem than its usual one, such as `water-filling` for `hybrid`."""
    training_draws: Annotated[int, *whole(0, MAX_DRAWS)] | None = None
    """The solved draws that a class's `fit` gets first; 2000 for `lookup` and `learned`. 0 skips `fit`."""

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, data: Any) -> Any:
        data = {"problem": data} if isinstance(data, str) else data
        if isinstance(data, dict) and isinstance(name := data.get("problem"), str) and name in LEARNERS:
            require_learning_extra(name)
            function, problem = learner_of(name)
            if data.get("training_draws") == 0:
                raise ValueError(f"training_draws: {name} needs at least 1")
            learner = {"function": function, "name": name, "solves": problem}
            data = {"training_draws": TRAINING_DRAWS} | learner | data | {"problem": None}
        return data

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.problem is None) == (self.function is None):
            raise ValueError("give either a problem or a function")
        if self.problem and (self.options or self.files):
            raise ValueError("options and files are for a function; a problem takes `solver` settings")
        if self.problem and self.solves:
            raise ValueError("solves is for a function; a built-in scheme has its own problem")
        if self.problem and self.training_draws:
            raise ValueError(f"training_draws is for a class with `fit`, or for {' and '.join(LEARNERS)}")
        if self.method and not self.problem:
            raise ValueError("method is for a problem; a function is a method itself")
        if self.method and self.problem:
            scheme_of(self.problem, self.method)
            self.name = self.name or f"{self.problem}-{self.method}"
        self.name = (
            self.name or self.problem or checked_name(str(self.function).rpartition(":")[2].lstrip("_"))
        )
        return self

    @property
    def built_in(self) -> str | None:
        """The name of the problem, method or learner that it runs, or None for a user's own scheme."""
        module = str(self.function).partition(":")[0]
        return self.problem or next((name for name in LEARNERS if LEARNERS[name] == module), None)

    @property
    def can_prove(self) -> bool:
        """Whether it sets out to prove its optimum at the effort `best`."""
        return self.problem is not None and "proved" in scheme_of(self.problem, self.method).traits.reports


class Sweep(Keys):
    """What a figure varies."""

    quantity: str
    """A numeric scenario key, a shorthand, a nested key such as `channels.users`, or `options.NAME`."""
    values: Values | None = None
    """The grid; units are allowed."""


class AxisKeys(Keys):
    """How an axis is drawn."""

    label: Label | None = None
    """Its name; the unit is added in brackets."""
    unit: Label | None = None
    """Such as `ms`, `dBm` or `mJ`. By default that of the swept values, or one with a fitting prefix."""
    scale: Literal["linear", "log"] | None = None
    """By default, it depends on the values."""
    limits: Annotated[list[Any], Field(min_length=2, max_length=2)] | None = None
    """Its two ends, with units or as the numbers on the axis; `null` leaves an end free."""


class Panel(Setup):
    """The same sweep under other settings."""

    values: Values | None = None
    """This panel's own grid."""


class Figure(Setup):
    """One table and one figure. Its key is its Snakemake target."""

    title: Label | None = None
    """Drawn above the figure; without it, the figure has no heading."""
    caption: Label | None = None
    """Describes the figure in the report and above its diagnostics; the title by default."""
    width: Annotated[Literal["column", "page"] | float, BeforeValidator(checked_width)] = "column"
    """`column` (3.5 in), `page` (7.16 in), or a number of inches."""
    topic: Name | None = None
    """Appended to the files' names."""
    kind: Literal["sweep", "convergence", "tradeoff", "bars", "cdf"] = "sweep"
    """`sweep`, `convergence` (by iteration), `tradeoff` (energy against latency), `bars` or `cdf`."""
    schemes: Annotated[list[SchemeKeys], Field(min_length=1, max_length=12)]
    """The curves."""
    sweep: Sweep | None = None
    """Required for `sweep` and `tradeoff`, and optional for `bars` and `cdf`."""
    panels: Annotated[dict[Label, Panel | None], Field(max_length=12)] = {}
    """By label; `null` removes one."""
    show: Annotated[list[str], Field(min_length=1)] = ["energy"]
    """The measures, built in or a scheme's own. The diagnostics and the tables hold all of them."""
    main: Annotated[list[str], Field(min_length=1)] | None = None
    """Those of `show` that the main figure plots; the first by default."""
    omit: list[Name] = []
    """Schemes that the main figure leaves out."""
    overlay: bool = False
    """The main figure draws all panels in one pair of axes."""
    max_outage: Annotated[float, Field(ge=0, le=100)] = 10.0
    """A curve leaves out the points at which more than this percentage of the draws have no solution."""
    saving_of: Name | None = None
    """`saving` compares this scheme with each of the others."""
    saving_over: Name | None = None
    """`saving` compares each of the others with this scheme."""
    compares: list[str] = []
    """Scenario keys, or `objective`, in which the schemes differ on purpose, as their labels say."""
    draws: Draws | None = None
    """Overrides the study's."""
    tolerance: Annotated[str, BeforeValidator(checked_percentage)] = "0%"
    """Such as `3%`: a scheme of your own that exceeds no limit by more counts as feasible."""
    x: AxisKeys = AxisKeys()
    """The horizontal axis."""
    y: AxisKeys = AxisKeys()
    """The vertical axis; with several measures, that of the first of `main`."""
    bands: bool = True
    """`false` leaves the confidence intervals out of the main figure."""
    note: Label | None = None
    """A sentence that is printed above the legend."""
    by_user: list[Name] | None = None
    """The schemes whose `cloud_fraction` the main figure plots user by user; all by default."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.panels = {label: panel for label, panel in self.panels.items() if panel is not None}
        names = [scheme.name for scheme in self.schemes]
        if len(set(names)) < len(names):
            raise ValueError("schemes: two have the same name; give one a `name`")
        for key, name in (("saving_of", self.saving_of), ("saving_over", self.saving_over)):
            if name and name not in names:
                raise ValueError(f"{key}: '{name}' is not among the schemes; {suggestion(name, names)}")
        for measure in set(COMPARISONS) & set(self.show) if not self.saving_pairs() else ():
            raise ValueError(f"show: {measure} needs two schemes, and saving_of or saving_over")
        provers = [scheme.name for scheme in self.schemes if scheme.can_prove]
        if "excess_over_bound" in self.show and self.saving_over not in provers:
            raise ValueError("show: excess_over_bound needs saving_over, with a scheme that proves optima")
        if unmeasured := [measure for measure in self.main or () if measure not in self.show]:
            raise ValueError(f"main: '{unmeasured[0]}' is not in `show`")
        if self.omit and not set(self.omit) < set(names):
            raise ValueError(f"omit: expected some, but not all, of {', '.join(names)}")
        if self.by_user is not None and not (
            self.by_user and set(self.by_user) <= set(names) - set(self.omit)
        ):
            raise ValueError(f"by_user: expected some of {', '.join(names)}, and none that is in `omit`")
        if self.kind not in ("bars", "cdf") and (self.sweep is None) != (self.kind == "convergence"):
            raise ValueError(f"sweep: a {self.kind} figure {'takes none' if self.sweep else 'needs one'}")
        grids = [panel and panel.values for panel in self.panels.values()] or [None]
        if self.sweep and not self.sweep.values and not all(grids):
            raise ValueError("sweep.values: required, unless every panel has its own")
        if not self.sweep and any(grids) and self.kind != "convergence":
            raise ValueError("sweep: a panel has values, so name their quantity")
        if self.kind == "cdf" and len(self.swept_values()) > MAX_DISTRIBUTIONS:
            raise ValueError(f"sweep: a cdf takes at most {MAX_DISTRIBUTIONS} values, over all its panels")
        check_measures(self.show, self.kind, [(scheme.problem, scheme.method) for scheme in self.schemes])
        return self

    def swept_values(self) -> list[Any]:
        """As they were written, panel after panel."""
        shared = (self.sweep and self.sweep.values) or []
        grids = [(panel and panel.values) or shared for panel in self.panels.values()] or [shared]
        return [value for grid in grids for value in grid]

    def saving_pairs(self) -> list[tuple[str, str]]:
        """(scheme, reference) for each saving."""
        if not (self.saving_of or self.saving_over):
            return []
        names = [scheme.name for scheme in self.schemes]
        savers, references = ([name] if name else names for name in (self.saving_of, self.saving_over))
        return [(saver, reference) for saver in savers for reference in references if saver != reference]


class Study(Setup):
    """A study."""

    draws: Draws = 100
    """Channel draws at every point."""
    seed: Index = 0
    """Of the channels and tasks, unless a scenario gives its own."""
    batch_size: Draws = 100
    """Draws in one batch, which is the unit that is solved and cached."""
    backend: BackendName = "native"
    """`native` or `cvxpy`."""
    results_dir: Folder = "results"
    """For cached solves, tables and logs."""
    figures_dir: Folder = "figures"
    """For figures and their numbers."""
    watermark: Label | None = None
    """Printed across every picture, such as `Draft`."""
    build: Annotated[list[Name], Field(min_length=1)] | None = None
    """The figures to build; all by default."""
    figures: dict[Name, Figure | None] = {}
    """By name; `null` removes one."""
    paper: bool = True
    """`false` starts from an empty config, without the paper's figures; `mcc-offload run` does so."""
