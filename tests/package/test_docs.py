"""Run the examples of the README, the manual and the docstrings, and follow their links."""

import doctest
import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import fourcycle as fc

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"(?P<skip><!-- (?:not run|needs torch) -->\s*)?^```(?P<language>\w*)\n(?P<code>.*?)^```$", re.M | re.S
)
SHELLS = ("sh", "bash", "shell", "console")
# A command line runs the verb, and may first make its input. It installs nothing and downloads nothing.
COMMAND = re.compile(r"(?:\$ )?((?:fourcycle|printf|cat|gzip) .*)")

# The blocks of a page share their names, and its commands share the folder with them.
RUNNER = """
import subprocess, sys
names = {"__name__": "__main__"}
for language, place, code in STEPS:
    if language == "python":
        exec(compile(code, place, "exec"), names)
    elif subprocess.run(["bash", "-o", "pipefail", "-c", PRELUDE + code]).returncode:
        sys.exit(f"{place}: failed: {code}")
"""


def steps(page):
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start("code"))
        if block["skip"]:
            continue
        if block["language"] == "python":
            yield "python", str(page), "\n" * line + block["code"]
        elif block["language"] in SHELLS and os.name == "posix":
            for command in block["code"].replace("\\\n", " ").splitlines():
                if match := COMMAND.fullmatch(command):
                    yield "shell", f"{page}:{line}", match[1]


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_examples_of_a_page_run(page, tmp_path):
    import networkx as nx

    if 'backend="fourcycle"' in page.read_text(encoding="utf-8") and "fourcycle" not in nx.config.backends:
        pytest.skip("the NetworkX backend needs fourcycle to be installed")
    prelude = f'fourcycle() {{ {shlex.quote(sys.executable)} -m fourcycle "$@"; }}; '
    script = f"STEPS = {list(steps(page))!r}\nPRELUDE = {prelude!r}\n{RUNNER}"
    paths = [str(Path(fc.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_local_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def documented():
    for owner in (fc, fc.generators):
        for name in owner.__all__:
            if not inspect.ismodule(item := getattr(owner, name)):
                yield from doctest.DocTestFinder().find(item, name, globs={"fc": fc, name: item})


@pytest.mark.parametrize(
    "examples", [test for test in documented() if test.examples], ids=lambda test: test.name
)
def test_the_examples_of_a_docstring_run(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.DocTestRunner().run(examples).failed == 0
