"""Every link in the docs, and every mention of a page in the code, its messages and its configs."""

import re
from pathlib import Path

import pytest
from support import ROOT

FOLDERS = ("benchmarks", "config", "docs", "examples", "notebooks", "src", "workflow", ".github")
TEXTS = (".py", ".pyi", ".smk", ".yaml", ".yml", ".json", ".rst", ".ipynb", ".m")
FILES = [*ROOT.glob("*.*"), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.*"))]
PAGES = sorted(path for path in FILES if path.suffix == ".md")
SOURCES = [ROOT / "Makefile", ROOT / "Snakefile", *sorted(path for path in FILES if path.suffix in TEXTS)]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def links(page):
    return re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page))


def leads_somewhere(link, folder, page=None):
    target, _, anchor = link.partition("#")
    path = folder / target if target else page
    if not (path.exists() and anchor):
        return path.exists()
    titles = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def dead_mentions(source):
    """A page is named from the top of the project, or from the folder of the file that names it."""
    named = re.findall(r"(?<![\w./*-])[\w./-]+\.md\b(?:#[\w-]+)?", source.read_text("utf-8"))
    return [one for one in named if not (leads_somewhere(one, ROOT) or leads_somewhere(one, source.parent))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    assert [link for link in links(page) if not leads_somewhere(link, page.parent, page)] == []


def test_pages_that_code_and_messages_name_exist():
    assert {str(path): dead for path in SOURCES if (dead := dead_mentions(path))} == {}


def test_a_dead_link_in_a_message_is_found(tmp_path):
    (source := tmp_path / "errors.py").write_text(
        'raise InputError("see docs/files.md, docs/README.md#start or docs/README.md#nowhere.")'
    )
    assert dead_mentions(source) == ["docs/files.md", "docs/README.md#nowhere"]


def test_the_index_lists_every_page():
    docs = ROOT / "docs"
    listed = {Path(link.partition("#")[0]) for link in links(docs / "README.md")}
    assert {page.relative_to(docs) for page in docs.rglob("*.md")} - listed == {Path("README.md")}
