"""The manual's examples print what it shows, and its links lead somewhere."""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("*/README.md"), *ROOT.glob("docs/**/*.md")]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def assert_python_example_prints_what_it_shows(page, capsys):
    code, shown = re.search(r"```python\n(.*?)```\n\n(    .*?\n)\n", text_of(page), re.DOTALL).groups()
    exec(code, {})  # noqa: S102
    assert re.sub(" +\n", "\n", capsys.readouterr().out) == textwrap.dedent(shown)


@pytest.mark.parametrize("page", ["README.md", "docs/guides/python.md"])
def test_a_python_example(page, capsys):
    assert_python_example_prints_what_it_shows(page, capsys)


@pytest.mark.skipif(os.name != "posix", reason="its commands are for a POSIX shell")
def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    install, *steps = re.findall(r"```sh\n(.*?)```", text_of("docs/tutorial.md"), re.DOTALL)
    assert install.startswith("cargo install")
    ran = subprocess.run(["sh", "-e", "-c", "".join(steps)], capture_output=True, text=True, check=True)
    assert "note:" not in ran.stderr
    assert_python_example_prints_what_it_shows("docs/tutorial.md", capsys)
    assert Path("out/study/packbench-exponential-20-overview.svg").read_text(encoding="utf-8") == text_of("docs/tutorial.svg")


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_link_leads_somewhere():
    broken, linked = [], set()
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text_of(page)):
            path, _, anchor = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            linked.add(target)
            if not target.exists() or anchor and anchor not in anchors_of(target):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert not broken
    assert {page.resolve() for page in ROOT.glob("docs/**/*.md")} <= linked
