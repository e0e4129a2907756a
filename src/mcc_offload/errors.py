"""The exceptions that users see, and helpers that word them."""

import signal
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from importlib.util import find_spec


class InputError(ValueError):
    """A `ValueError` for input that cannot be used. The message names the file, the key and the cause."""


class InputWarning(UserWarning):
    """Input that can be used, but probably does not mean what its author meant."""


class MissingExtra(InputError, ImportError):
    """An optional package is not installed."""


_sources: ContextVar[str] = ContextVar("sources", default="")


def warn(message: str) -> None:
    warnings.warn(_sources.get() + message, InputWarning, stacklevel=2)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file or key in front of the errors and warnings that using it gives."""
    outer = _sources.set(f"{_sources.get()}{source}: ")
    try:
        yield
    except InputError as error:
        raise InputError("\n".join(f"{source}: {line}" for line in str(error).splitlines())) from None
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}") from None
    finally:
        _sources.reset(outer)


def require_extra(extra: str, doing: str, packages: dict[str, str]) -> None:
    """Raise `MissingExtra` unless these packages are installed. `packages` maps modules to PyPI names."""
    if missing := [name for module, name in packages.items() if find_spec(module) is None]:
        raise MissingExtra(
            f"{doing} needs {' and '.join(missing)}. Install mcc-offload[{extra}]; in a clone: "
            f'python -m pip install ".[{extra}]"'
        )


def require_workflow_extra(doing: str, *modules: str) -> None:
    require_extra("workflow", doing, {module: module for module in modules})


def suggestion(unknown: object, known: Iterable[str]) -> str:
    """The nearest known name as a question, or else the list of names."""
    names = list(known)
    near = get_close_matches(str(unknown), names, n=1)
    return f"did you mean '{near[0]}'?" if near else f"expected one of: {', '.join(names)}"


class Abort(KeyboardInterrupt):
    """Ctrl-C during many solves. A search answers a plain one with its best result so far, but not this."""


@contextmanager
def aborting_on_interrupt() -> Iterator[None]:
    """Let Ctrl-C stop a whole study or benchmark, so that no search that was cut short is counted."""

    def abort(*_: object) -> None:
        raise Abort

    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (is_ours and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGINT, abort)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
