"""Makes the engine follow a test's own plan, so that a small graph reaches what is kept for large ones."""

import contextlib
from unittest import mock

from fourcycle import _engine

_plan = _engine.plan


class _Work:
    """Work whose plan keeps the test's changes, whatever else the package revises."""

    def __init__(self, work, changes):
        self._work, self._changes = work, changes
        self.revise()

    def revise(self, **changes):
        self._work.revise(**changes | self._changes)

    def __getattr__(self, name):
        return getattr(self._work, name)


@contextlib.contextmanager
def revised(strategy=None, **changes):
    """Change these fields of every plan. The slices are tiny, so that every thread gets some."""

    def plan(graph, mode, resources, report=None, task=_engine.WHOLE):
        work = _plan(graph, mode, resources, report, task._replace(strategy=strategy or task.strategy))
        own = {"grain": 16} | changes
        if mode != "edge":
            own.pop("credit_place", None)
        elif "band_room" in own:
            own.setdefault("credit_place", _engine.CreditPlace.result)
        if mode == "triangles":
            own.pop("merges_twins", None)
        if work.plan["strategy"] == _engine.Strategy.in_place and mode != "total":
            own["threads"] = 1  # It writes to the counts of other vertices.
        if "far" in own:
            own["shape"] = work.plan["shape"] | {"far": own.pop("far")}
        return _Work(work, own)

    with mock.patch.object(_engine, "plan", plan):
        yield
