"""Finding the files of a package, so that a new one needs no entry in a list."""

import re
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType


def modules_of(package: str) -> list[ModuleType]:
    return [
        import_module(f"{package}.{found.name}") for found in iter_modules(import_module(package).__path__)
    ]


def modules_defining(constant: str, *folders: str) -> dict[str, str]:
    """The modules of these folders that set this constant, by their names for users. None is imported."""
    return {
        name.replace("_", "-"): f"{__package__}.{folder.name}.{name}"
        for folder in map(Path(__file__).with_name, folders)
        for _, name, is_package in iter_modules([str(folder)])
        for file in [folder / (f"{name}/__init__.py" if is_package else f"{name}.py")]
        if re.search(rf"(?m)^{constant}\b", file.read_text("utf-8"))
    }
