import sys
from pathlib import Path

import pytest

LONGEST = ("test_workflow.py", "test_paper_run.py", "test_snippets.py")


def pytest_collection_modifyitems(items):
    """The slow files start first, so that no worker is left with one of them at the end."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: (item.path.name not in LONGEST, item.path not in slow))


@pytest.fixture(autouse=True)
def _forgetting_users_modules(tmp_path_factory):
    """Many tests' schemes import a `mine` or a `tuning`, and none may get that of an earlier test."""
    before = set(sys.modules)
    yield
    folders = str(tmp_path_factory.getbasetemp()), str(Path(__file__).with_name("data"))
    for name in sys.modules.keys() - before:
        if str(vars(sys.modules[name] or sys).get("__file__")).startswith(folders):
            del sys.modules[name]
