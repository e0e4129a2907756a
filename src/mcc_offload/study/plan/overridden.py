"""Warning of a key that a user has set, but that a more specific one replaces."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from mcc_offload.errors import warn
from mcc_offload.study.config.files import ConfigFiles, KeyPath, merge
from mcc_offload.study.config.keys import Figure
from mcc_offload.study.config.overrides import applied, nested, swept_option

_INHERITED = ("scenario", "solver", "effort", "energy", "draws")
_PROBE = "\0"  # stands in for a key's value, to see whether that reaches a point


class _Layer(NamedTuple):
    path: KeyPath
    keys: dict[str, Any]


def warn_of_overridden_keys(config: ConfigFiles, figures: Mapping[str, Figure]) -> None:
    """Warn if a key reaches no figure at all, or if an earlier file, such as the paper's, keeps it from one.

    A sweep in the key's own file is meant to replace it, and gets no warning.
    """
    # For each key, and each figure under it: what replaces it in each of the curves, or None.
    fates: dict[KeyPath, dict[str, list[KeyPath | None]]] = defaultdict(lambda: defaultdict(list))
    for name, figure in figures.items():
        for layers in _curves(config.merged(), name, figure):
            for at, layer in enumerate(layers):
                for key in _leaves(layer.keys):
                    if layer.path[-1:] != ("sweep",) and config.is_users(path := (*layer.path, *key)):
                        fates[path][name].append(_replacement(key, layer.keys, layers[at + 1 :]))
    for path, in_figures in fates.items():
        replaced = {name: fate[0] for name, fate in in_figures.items() if fate[0] and all(fate)}
        if len(replaced) < len(in_figures) or any(map(_is_sweep, replaced.values())):
            replaced = {name: by for name, by in replaced.items() if config.rank(by) < config.rank(path)}
        if replaced:
            by = min(replaced.values(), key=_is_sweep)
            warn(
                f"{config.source(path)}{_dotted(path)}: has no effect on {', '.join(replaced)}, where a more "
                f"specific key or a sweep replaces it. Set that one instead, as in {_dotted(by)}."
            )


def _curves(study: dict[str, Any], name: str, figure: Figure) -> Iterator[list[_Layer]]:
    """The layers of each scheme in each panel, from the study's to the sweep."""

    def layer(*path: Any) -> _Layer:
        keys = reduce(lambda inner, key: inner[key], path, study)
        return _Layer(
            path, {key: keys[key] for key in _INHERITED if isinstance(keys, dict) and keys.get(key)}
        )

    own, sweep = ("figures", name), []
    if figure.sweep and swept_option(figure) is None:
        sweep = [_Layer((*own, "sweep"), {"scenario": nested(figure.sweep.quantity, 1)})]
    panels = (study["figures"][name].get("panels") or {}).items()
    for panel in [[layer(*own, "panels", label)] for label, keys in panels if keys is not None] or [[]]:
        for index in range(len(figure.schemes)):
            yield [layer(), layer(*own), *panel, layer(*own, "schemes", index), *sweep]


def _leaves(keys: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    if isinstance(keys, dict):
        yield from (leaf for key, inner in keys.items() for leaf in _leaves(inner, (*path, key)))
    elif keys is not None:
        yield path


def _replacement(key: KeyPath, keys: dict[str, Any], later: list[_Layer]) -> KeyPath | None:
    """Merge the later layers as a plan does, and return the path of the key that removes this one."""
    merged = _under({}, _with_probe(keys, key))
    for layer in later:
        if repr(_PROBE) not in repr(merged := _under(merged, layer.keys)):
            return (*layer.path, "values") if layer.path[-1] == "sweep" else (*layer.path, *key)
    return None


def _with_probe(keys: Any, key: KeyPath) -> Any:
    return keys | {key[0]: _with_probe(keys[key[0]], key[1:])} if key else _PROBE


def _under(below: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    return merge(below, layer) | {"scenario": applied(below.get("scenario", {}), layer.get("scenario", {}))}


def _is_sweep(path: KeyPath) -> bool:
    return path[-2:] == ("sweep", "values")


def _dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))
