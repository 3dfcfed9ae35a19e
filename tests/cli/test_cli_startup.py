"""What importing the package does and does not do, and Ctrl-C while a command loads."""

import ast
import inspect
import subprocess
import sys

import pytest

import fourcycle as fc

# As in real imports, the signal arrives inside an `exec`, and the library turns it into an ImportError.
INTERRUPT_AT_IMPORT = """
import runpy, signal, sys

class Hook:
    def find_spec(self, name, path=None, target=None):
        if name == {module!r}:
            sys.meta_path.remove(self)
            try:
                exec("signal.raise_signal(signal.SIGINT)")
            except KeyboardInterrupt:
                raise ImportError("could not load") from None

signal.signal(signal.SIGINT, signal.{handler})
sys.meta_path.insert(0, Hook())
"""
SCRIPT = "from fourcycle._cli import main; sys.exit(main())"
MODULE = "runpy.run_module('fourcycle', run_name='__main__')"
BENCH = "runpy.run_module('fourcycle.bench', run_name='__main__')"


@pytest.fixture
def interrupted(tmp_path_factory):
    def interrupted(start, *arguments, module="numpy", handler="default_int_handler"):
        folder = tmp_path_factory.mktemp("hook")
        (folder / "hooked.py").write_text(INTERRUPT_AT_IMPORT.format(module=module, handler=handler) + start)
        command = [sys.executable, "-m", "hooked", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr

    return interrupted


@pytest.mark.parametrize("start", [SCRIPT, MODULE, BENCH], ids=["script", "module", "bench"])
def test_ctrl_c_while_numpy_loads_ends_quietly(interrupted, start):
    assert interrupted(start, "--help") == (130, "", "")


def test_ctrl_c_while_an_optional_library_loads_is_not_a_missing_extra(interrupted, tmp_path):
    assert interrupted(SCRIPT, "edges", "grid:2x2", "-o", tmp_path / "e.pq", module="pyarrow") == (
        130,
        "",
        "",
    )
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_stays_ignored_if_the_parent_asked_for_that(interrupted):
    assert interrupted(SCRIPT, "count", "grid:2x2", handler="SIG_IGN")[:2] == (0, "1\n")


def test_the_library_leaves_signals_alone_and_lists_its_names_before_they_load():
    script = """
import signal
signal.signal = None
import fourcycle as fc
assert [name for name in dir(fc) if name[0] != "_"] == fc.__all__
assert not hasattr(fc, "absent")
from fourcycle import *
assert count(generators.grid(2, 2)) == 1
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_type_checkers_see_the_names_that_load():
    (block,) = [node for node in ast.parse(inspect.getsource(fc)).body if isinstance(node, ast.If)]
    seen = {name.name: f".{line.module}" for line in block.body if line.module for name in line.names}
    assert seen == fc._MODULE_OF | fc._MODULE_ON_DEMAND
    assert {*seen, "generators"} == set(fc.__all__)
