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


def modules_defining(package: str, constant: str) -> list[str]:
    """The names of the package's modules that set this constant, found without importing them."""
    folder = Path(import_module(package).__path__[0])
    files = {
        name: folder / (f"{name}/__init__.py" if is_package else f"{name}.py")
        for _, name, is_package in iter_modules([str(folder)])
    }
    return [name for name, file in files.items() if re.search(rf"(?m)^{constant}\b", file.read_text("utf-8"))]
