"""The names of the suites and of the schemes that can be scored. Checking one loads no slow library."""

from mcc_offload.errors import InputError, suggestion
from mcc_offload.schemes import BUILT_IN, LEARNERS

SUITES_OF = {
    "joint": ("small-v1", "fifteen-v1", "tight-v1", "hexagonal-v1", "devices-v1"),
    "offload": (
        "offload-small-v1",
        "offload-dense-v1",
        "offload-large-v1",
        "offload-mimo-v1",
        "offload-fading-v1",
        "offload-hundred-v1",
    ),
}
SUITES = tuple(name for names in SUITES_OF.values() for name in names)


def full_name(name: str) -> str:
    """A suite's name with its version, which is the newest unless it is given."""
    if not (versions := [one for one in SUITES if name in (one, one.rpartition("-v")[0])]):
        raise InputError(f"suite: '{name}' is unknown; {suggestion(name, SUITES)}")
    return versions[-1]


def check_scheme_name(name: str) -> None:
    if ":" not in name and name not in (known := (*BUILT_IN, *LEARNERS)):
        raise InputError(f"'{name}' is neither FILE.py:NAME nor a built-in scheme; {suggestion(name, known)}")
