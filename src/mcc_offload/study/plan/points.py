"""From a figure's keys to the problems that must be solved for it."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from mcc_offload.api import objective_of, problem_behind
from mcc_offload.errors import InputError, naming, warn
from mcc_offload.fingerprint import code_fingerprint, fingerprint
from mcc_offload.formulation.variant import Variant
from mcc_offload.io.channels.keys import names_file
from mcc_offload.io.named_files import naming_tables
from mcc_offload.io.plausible import warn_if_implausible
from mcc_offload.io.scenario_keys import is_given, returns_results
from mcc_offload.io.units import Watts
from mcc_offload.model.recipe import build_scenario, with_screened_tasks
from mcc_offload.runner.loaded_files import current_name
from mcc_offload.runner.own import Training
from mcc_offload.runner.source import Location
from mcc_offload.runner.training import training_range
from mcc_offload.schemes import scheme_of
from mcc_offload.study.config.files import ConfigFiles, KeyPath
from mcc_offload.study.config.keys import Figure, Panel, Setup, Study
from mcc_offload.study.config.overrides import Place, PointKeys, applied, checked_keys, combined, places, x_of
from mcc_offload.study.plan.channels import ChannelSources
from mcc_offload.study.plan.user_schemes import OwnFunction, counted_energies, own_functions
from mcc_offload.study.solve import batches, records
from mcc_offload.study.solve.records import Point

_TRAINING_BATCHES = 10  # in one job, since there are far more training draws than others


class Entry(NamedTuple):
    """One scheme at one place in a figure."""

    panel: str
    scheme: str
    x: float | None  # the swept value, in SI units
    point: str  # the name of its point
    draws: int
    tolerance: float = 0.0  # the relative excess over a limit that still counts as feasible

    @property
    def columns(self) -> dict[str, Any]:
        """What its rows of a table have in common."""
        return {"panel": self.panel, "scheme": self.scheme, "x": self.x, "tolerance": self.tolerance}


class Points:
    """Every point is named by a hash of all that decides its result, so equal points are solved once."""

    def __init__(self, study: Study, config: ConfigFiles, afresh: bool = False) -> None:
        """With `afresh`, users' schemes get new folders, so that none of their results is reused."""
        self.by_name: dict[str, Point] = {}
        self.channels = ChannelSources()
        self.locations: dict[str, Location] = {}  # of the points that run a user's function
        self._study, self._config, self._afresh = study, config, afresh
        self._solve_code = code_fingerprint(records.__file__)
        self._user_code = code_fingerprint(batches.__file__)  # with all that loads and runs a user's scheme
        self._base = combined(Setup(), study, config, ())

    def entries(
        self, name: str, figure: Figure, reading: tuple[KeyPath, Setup] | None = None, within: KeyPath = ()
    ) -> list[Entry]:
        """A `reading` is one more layer, above the panels. `within` is where the config holds `figures`."""
        path, draws, entries = (*within, "figures", name), figure.draws or self._study.draws, list[Entry]()
        config, tolerance = self._config, float(figure.tolerance.removesuffix("%")) / 100
        base = self._with_tasks_screened(combined(self._base, figure, config, path), path)
        changed: dict[str, None] = {}  # the schemes that count another energy than their problem's
        functions = own_functions(figure, self._study.seed, config, path)
        for label, panel in (figure.panels or {"": Panel()}).items():
            assert panel is not None
            shared = combined(base, panel, config, (*path, "panels", label))
            shared = combined(shared, reading[1], config, reading[0]) if reading else shared
            setups, recounted = self._setups(shared, figure, path)
            seen: set[float | None] = set()
            for place in places(figure, label, panel, config, path):
                keys = [self._keys_at(place, setup) for setup in setups]
                x = x_of(figure, place, keys[0], config)
                if figure.sweep and figure.sweep.quantity == "tasks.scale":
                    x = self._mean_input_bits(keys[0], path)
                if x in seen:
                    raise config.error(place.path, f"{x:g} is given twice")
                seen.add(x)
                if entries and isinstance(x, Watts) != isinstance(entries[0].x, Watts):
                    raise config.error(place.path, "give all the values in W or dBm, or all in J/symbol")
                for scheme, setup, scenario in zip(figure.schemes, setups, keys, strict=True):
                    own = functions.get(scheme.name)
                    problem = own.keys["problem"] if own else str(scheme.problem)
                    try:
                        with naming_tables(setup.scenario):
                            point = self._point(problem, scheme.method, setup, scenario, draws)
                        training = self._training(point, scheme.training_draws, draws)
                        if training or not own:  # our solver runs
                            problem_behind(problem).check_effort(point["effort"])
                    except InputError as error:
                        raise config.error(path, error) from None
                    # Without results nobody receives, so both kinds of energy are the same.
                    if scheme.name in recounted and returns_results(scenario.output_bits):
                        changed[scheme.name] = None
                    named = (
                        self._with_function(point, own, place, training)
                        if own
                        else self._with_rivals(point, scheme.method)
                    )
                    entries.append(Entry(label, scheme.name, x, named, draws, tolerance))
                if len(seen) == 1 and reading is None:  # one warning for a panel, not one for each value
                    with naming(f"figures.{name}"):
                        for one in keys:
                            source = self.channels.of(one)
                            warn_if_implausible(one, source.first_draw, source.origin)
        if changed:
            warn(
                f"figures.{name}: its problems count unlike energies, so the total energy is counted for "
                f"{', '.join(changed)} too. The key `energy` chooses the kind."
            )
        return entries

    def _setups(self, shared: Setup, figure: Figure, path: KeyPath) -> tuple[list[Setup], list[str]]:
        """Each scheme's setup with the energy that it counts, and the schemes for which that is unusual."""
        setups = [
            combined(shared, scheme, self._config, (*path, "schemes", index))
            for index, scheme in enumerate(figure.schemes)
        ]
        kinds, changed = counted_energies(figure.schemes, [setup.energy for setup in setups])
        return [
            one.model_copy(update={"energy": kind}) for one, kind in zip(setups, kinds, strict=True)
        ], changed

    def _with_tasks_screened(self, setup: Setup, path: KeyPath) -> Setup:
        """Pick the task draw once, so that a sweep of a capacity does not change the tasks."""
        keys = self._keys_at(Place((), {}), setup)
        if keys.tasks.max_equal_floor is None:
            return setup
        try:
            with naming_tables(setup.scenario):
                first_draw = self.channels.of(keys).first_draw
                tasks = with_screened_tasks(keys.recipe(first_draw), first_draw)["tasks"]
        except InputError as error:
            raise self._config.error((*path, "scenario"), error) from None
        return setup.model_copy(update={"scenario": setup.scenario | {"tasks": tasks}})

    def _mean_input_bits(self, keys: PointKeys, path: KeyPath) -> float:
        """The middle of the range that is drawn, or the mean of the sizes that are given."""
        mean = keys.tasks.scale * (keys.tasks.min_bits + keys.tasks.max_bits) / 2
        if keys.input_bits is not None:
            try:
                channels = self.channels.of(keys).first_draw
                scenario = build_scenario(keys.recipe(channels), channels)
            except InputError as error:
                raise self._config.error(path, error) from None
            mean = scenario.input_bits[scenario.is_present].mean()
        return float(f"{mean:.12g}")

    def _keys_at(self, place: Place, setup: Setup) -> PointKeys:
        if "channels" in place.scenario and names_file(setup.scenario.get("channels")):
            raise self._config.error(place.path, "the channels come from a file, so they cannot be swept")
        if is_given(place.scenario, "channels.hexagonal") and is_given(setup.scenario, "channels.map"):
            raise self._config.error(place.path, "the layout is a map, so sweep a key of channels.map")
        seed = {"seed": self._study.seed}
        scenario = applied({"channels": seed, "tasks": seed}, applied(setup.scenario, place.scenario))
        return checked_keys(scenario, place.scenario, self._config, place.path)

    def _with_function(self, point: Point, own: OwnFunction, place: Place, training: Training | None) -> str:
        point = point | {"problem": "function", "function": own.at(place.option)}
        if training:
            point["function"] = point["function"] | {"training": training}
        folder = Path(self._study.results_dir, "schemes").absolute()
        options = json.dumps(point["function"]["options"])  # in their order, which the function can see
        name = f"function-{fingerprint([point, options, self._user_code])}"
        name = current_name(folder, name, own.location, self._afresh)
        self.by_name[name], self.locations[name] = point, own.location | {"notes": str(folder / name)}
        if training:
            self.locations[name]["model"] = str(folder / name / "model.pickle")
        return name

    def _training(self, point: Point, count: int | None, judged: int) -> Training | None:
        """A scheme learns from the usual method of the problem that it is held to."""
        if not count:
            return None
        draws = training_range(count, judged, self.channels[point["channels"]].draws)
        size = _TRAINING_BATCHES * self._study.batch_size
        self.channels[point["channels"]].check_batch(min(size, count))
        batches = [f"{start}-{min(start + size, draws.stop)}" for start in draws[::size]]
        return Training(point=self._named(point), draws=batches)

    def _with_rivals(self, point: Point, method: str | None = None) -> str:
        """Restricted schemes are solved even if no figure shows them, so no result depends on the figures."""
        scheme = scheme_of(point["problem"], method)
        # `paper` shows the published algorithm alone.
        problems = () if point["effort"] == "paper" else scheme.rivals
        point = point | {"rivals": [self._with_rivals(point | {"problem": rival}) for rival in problems]}
        if method:
            point["method"] = method
        return self._named(point)

    def _named(self, point: Point) -> str:
        code = scheme_of(point["problem"], point.get("method")).code
        name = f"{point['problem']}-{fingerprint([point, self._solve_code, code])}"
        self.by_name[name] = point
        return name

    def _point(self, problem: str, method: str | None, setup: Setup, keys: PointKeys, draws: int) -> Point:
        channels = self.channels[name := self.channels.name_of(keys)]
        if draws > channels.draws:
            file = keys.channel_file()[0]
            raise InputError(f"draws: {draws} are asked for, but {file} holds {channels.draws}")
        channels.check_batch(min(draws, self._study.batch_size))
        users = channels.first_draw.uplink.shape[1]
        uses_all = problem_behind(problem).offloads and not problem_behind(problem).seats
        if keys.total_bandwidth and users > (keys.resources or users) and uses_all:
            raise InputError(
                f"total_bandwidth: is divided among {keys.resources} resources, but {problem} gives each of "
                f"a cell's {users} users its own"
            )
        recipe = with_screened_tasks(keys.recipe(channels.first_draw), channels.first_draw)
        assert setup.energy != "own"
        weight = keys.weight if problem_behind(problem).takes_weight else None
        objective = objective_of(problem, weight, setup.energy)
        scheme_of(problem, method).check(Variant(build_scenario(recipe, channels.first_draw), objective))
        return {
            "problem": problem,
            "channels": name,
            "recipe": recipe,
            "objective": objective.to_dict(),
            "effort": setup.effort or "search",
            "backend": self._study.backend,
            "settings": setup.solver,
            "rivals": [],
        }
