"""Short content hashes, which name cached work."""

import hashlib
import json
from pathlib import Path

_PACKAGE = Path(__file__).parent


def fingerprint(value: object) -> str:
    """A hash of plain data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def file_fingerprint(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def source_fingerprint(*parts: str) -> str:
    """A hash of the source in these files and folders of the package. It ignores modification times."""
    paths = [_PACKAGE / part for part in parts]
    files = sorted(file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path]))
    return fingerprint([file_fingerprint(file) for file in files])
