"""The manual's Python runs as printed, a page at a time, in an empty folder."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("experiments/*.md")])
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks_of(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.mark.manual
@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(b[0] == "python" for b in blocks_of(page))], ids=name_of
)
def test_snippets_run(page, tmp_path):
    steps = ["import pathlib as _pathlib"]
    for language, title, text in blocks_of(page):
        if title:
            steps.append(f"_pathlib.Path({title!r}).write_text({text!r}, encoding='utf-8')")
        elif language == "python":
            steps.append(text)
    (tmp_path / "page.py").write_text("\n".join(steps), encoding="utf-8")

    done = subprocess.run([sys.executable, "page.py"], cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)

    assert [target for target in targets if not (page.parent / target).exists()] == []
