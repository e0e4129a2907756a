"""Where a user's function is, and what its result depends on. Only `load` runs any of its code."""

import ast
import glob
import importlib
import importlib.util
import os
import symtable
import sys
import tempfile
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import NotRequired, TypedDict

from mcc_offload.errors import InputError, naming, suggestion
from mcc_offload.fingerprint import code_fingerprint, file_fingerprint, fingerprint, module_files
from mcc_offload.io.atomic import write_text

being_imported: ContextVar[str | None] = ContextVar("being_imported", default=None)  # a scheme's file


class Location(TypedDict):
    file: str
    module: str | None  # its dotted name, if it was given as one
    root: str  # the folder that its imports are relative to
    package: str | None  # if it is installed, the only part of `root` that is the user's
    path: list[str]  # the `sys.path` of the process that found it
    data: list[str]  # patterns of other files that it reads, as `data_patterns` gives them
    notes: NotRequired[str]  # the folder in which a job notes the files that it loaded
    model: NotRequired[str]  # the file that holds it once it is trained


def locate(reference: str, folder: Path, data: list[str]) -> Location:
    """`reference` is FILE.py:NAME or MODULE:NAME. FILE is relative to `folder`."""
    home, _, name = reference.rpartition(":")
    if home.endswith(".py"):
        file = (folder / home).resolve()
        module, root, package = None, file.parent, None
    else:
        module, (file, root, package) = home, _locate_module(home, folder.resolve())
    _require_name(file, name)
    path = [os.path.abspath(entry) for entry in sys.path]
    return Location(file=str(file), module=module, root=str(root), package=package, path=path, data=data)


def _locate_module(module: str, folder: Path) -> tuple[Path, Path, str | None]:
    """Its file, root and package, as in a `Location`."""
    top, last = module.partition(".")[0], module.rpartition(".")[2]
    roots: list[tuple[Path, str | None]] = [(folder, None)]
    if top not in sys.modules or sys.modules[top].__spec__:
        spec = importlib.util.find_spec(top)
        places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
        roots += [(Path(place).parent, top) for place in places if place]
    for root, package in roots:
        for file in module_files(root.joinpath(*module.split(".")[:-1]), last):
            return file, root, package
    raise InputError(
        f"module '{module}' is neither beside the study nor installed; a file's name ends in .py"
    )


def _require_name(file: Path, name: str) -> None:
    with naming(file):
        raw = file.read_bytes()
        try:
            source = importlib.util.decode_source(raw)
            symbols = symtable.symtable(source, str(file), "exec").get_symbols()
        except (SyntaxError, ValueError) as error:
            raise InputError(f"is not valid Python: {error}") from None
        names = [symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()]
        if name not in names and "import *" not in source and "__getattr__" not in names:
            raise InputError(f"defines no '{name}'" + (f"; {suggestion(name, names)}" if names else ""))


def data_patterns(entries: list[str], folder: Path) -> list[str]:
    """An absolute pattern for each of these files, folders or patterns, which are relative to `folder`."""
    patterns = []
    for entry in entries:
        own = glob.escape(entry) if (folder / entry).exists() else entry
        patterns.append(os.path.join(glob.escape(str(folder.resolve())), own))
        if not _data_files(patterns[-1]):
            raise InputError(f"found no file for '{entry}'")
    return patterns


def _data_files(pattern: str) -> dict[str, Path]:
    """By names that stay the same in a copy. Of a folder, hidden files and Python's caches are left out."""
    matches = glob.glob(pattern, recursive=True)
    inner = [file for match in matches for file in glob.glob(f"{glob.escape(match)}/**", recursive=True)]
    files = [
        path for path in map(Path, matches + inner) if path.is_file() and "__pycache__" not in path.parts
    ]
    return {os.path.relpath(file, os.path.commonpath(matches)): file for file in files}


def source_of(location: Location) -> str:
    """A hash of the file, of the user's modules that it imports, and of its data."""
    try:
        code = code_fingerprint(location["file"], Path(location["root"]), location["package"])
        data = [
            {name: file_fingerprint(file) for name, file in _data_files(pattern).items()}
            for pattern in location["data"]
        ]
        return fingerprint([code, *data])
    except SyntaxError as error:
        raise InputError(f"{error.filename}: is not valid Python: {error}") from None
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None


def load(location: Location) -> ModuleType:
    # Python would trust its bytecode after an edit that keeps a file's size within one second.
    sys.dont_write_bytecode = True
    first = [location["root"]] * (location["package"] is None)
    sys.path[:] = dict.fromkeys([*first, *location["path"], *sys.path, location["root"]])
    before = being_imported.set(location["file"])
    try:
        return importlib.import_module(location["module"]) if location["module"] else _run(location["file"])
    finally:
        being_imported.reset(before)


def _run(file: str) -> ModuleType:
    """Run a file as a module, under a name by which `pickle` and worker processes find it again."""
    name = Path(file).stem
    if "." in name or name in sys.modules:
        name, folder = f"own_{name.replace('.', '_')}", _stand_ins().name
        stand_in = f"__file__ = {file!r}\nexec(compile(open(__file__, 'rb').read(), __file__, 'exec'))\n"
        write_text(Path(folder, f"{name}.py"), stand_in)
        sys.path.append(folder)
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None and spec.loader is not None
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@cache
def _stand_ins() -> tempfile.TemporaryDirectory[str]:
    """A folder, until this process ends, for modules that stand in for files that cannot be imported."""
    return tempfile.TemporaryDirectory(prefix="mcc-offload-")


def takes_option(file: Path, name: str, option: str) -> bool | None:
    """None if only running the code can tell, as for what is imported, inherited or decorated."""
    module = ast.parse(file.read_bytes())
    found = [node for node in module.body if getattr(node, "name", None) == name]
    if len(found) != 1 or _is_bound_again(module, name):
        return None
    if isinstance(found[0], ast.ClassDef):
        return _class_takes(found[0], option)
    return _function_takes(found[0], option) if isinstance(found[0], ast.FunctionDef) else None


def _is_bound_again(module: ast.Module, name: str) -> bool:
    """As by `mine = cache(mine)`."""
    return any(
        isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store)
        for node in ast.walk(module)
    )


def _function_takes(function: ast.FunctionDef, option: str) -> bool | None:
    if function.decorator_list:
        return None
    given = function.args
    by_name = given.args if given.posonlyargs else given.args[1:]  # the first is the scenario, or `self`
    return given.kwarg is not None or any(one.arg == option for one in (*by_name, *given.kwonlyargs))


def _class_takes(definition: ast.ClassDef, option: str) -> bool | None:
    methods = {node.name: node for node in definition.body if isinstance(node, ast.FunctionDef)}
    if "__init__" in methods:
        return _function_takes(methods["__init__"], option)
    decorators = [ast.unparse(getattr(node, "func", node)) for node in definition.decorator_list]
    fields = [ast.unparse(node.target) for node in definition.body if isinstance(node, ast.AnnAssign)]
    is_dataclass = decorators in (["dataclass"], ["dataclasses.dataclass"])
    if is_dataclass and option in fields:
        return True
    return None if definition.bases or "__new__" in methods or (decorators and not is_dataclass) else False
