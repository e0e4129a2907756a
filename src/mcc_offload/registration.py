"""Registering our environments with Gymnasium, without importing Gymnasium.

`gymnasium.make("mcc_offload:Offload-v0")` expects importing this package to register the environment. But
the package may have been imported before Gymnasium, and importing that would slow every command and job.
"""

import sys
from collections.abc import Sequence
from copy import copy
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Without a namespace of its own, the second would make Gymnasium warn that the first is out of date.
_CLASSES = {"Offload-v0": "OffloadEnv", "mcc/Offload-v1": "OffloadEnvV1"}


def register_environment() -> None:
    """Register them now if Gymnasium has been imported, and otherwise as soon as it is."""
    if gymnasium := sys.modules.get("gymnasium"):
        _register(gymnasium)
    else:
        sys.meta_path.insert(0, _GymnasiumFinder())


def _register(gymnasium: ModuleType) -> None:
    for name, kind in _CLASSES.items():
        if name not in gymnasium.registry:
            # Gymnasium's default wrappers would hide `action_masks`.
            entry = f"mcc_offload.environment:{kind}"
            gymnasium.register(name, entry, order_enforce=False, disable_env_checker=True)


class _GymnasiumFinder:
    """Lets the usual finders find Gymnasium, and adds the registration to the end of its import."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "gymnasium":
            return None
        others = sys.meta_path[sys.meta_path.index(self) + 1 :]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec and (usual := spec.loader):

            def run_and_register(module: ModuleType) -> None:
                usual.exec_module(module)
                _register(module)

            loader: Any = copy(usual)  # the usual one may load other modules too
            loader.exec_module, spec.loader = run_and_register, loader
        return spec
