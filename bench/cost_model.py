"""Fit the planner's costs to timings, and write them to the engine's header. planner.py takes the timings."""

from pathlib import Path

import numpy as np

COSTS_FILE = Path(__file__).resolve().parent.parent / "fourcycle/_engine/plan/fitted_costs.hpp"
STRATEGIES = ("flat", "in_place", "ranked")
# In the order of `Shape::amounts` in plan/costs.hpp.
TERMS = ("row", "entry", "uneven", "step", "far")
# Every strategy keeps these, or a graph with very many would be given to the wrong one. In nanoseconds.
LEAST_COSTS = {"row": 1, "entry": 0.5, "step": 0.2}
# A cost stays only if some graph would be counted this much more slowly without it.
LEAST_GAIN = 1.03
# Each weight is against an error in the logarithm of the ratio between two strategies.
WEIGHT_OF_TIMES = 0.15
WEIGHT_OF_A_NANOSECOND = 0.002


class Model:
    """`measured` has, for each graph, the timings of its strategies."""

    def __init__(self, measured):
        from scipy.linalg import block_diag

        timings = [timing for on_one_graph in measured for timing in on_one_graph]
        self.amounts = np.array(
            [np.outer(np.equal(STRATEGIES, t.strategy), t.amounts).ravel() for t in timings]
        )
        self.nanoseconds = 1e9 * np.array([timing.seconds for timing in timings])
        self.comparisons = block_diag(*(list(weighted_comparisons(graph)) for graph in measured))
        self.graphs = np.split(np.arange(len(timings)), np.cumsum([len(graph) for graph in measured])[:-1])
        self.least = np.tile([LEAST_COSTS.get(term, 0) for term in TERMS], len(STRATEGIES))

    def fit(self, kept):
        """A choice depends only on the ratios between the strategies on one graph, so those are fitted."""
        from scipy.optimize import least_squares

        def errors(costs):
            # The small penalty keeps a term that few graphs exercise from explaining their noise.
            logarithms = np.log(self.amounts[:, kept] @ costs / self.nanoseconds)
            return np.append(self.comparisons @ logarithms, WEIGHT_OF_A_NANOSECOND * costs)

        costs = np.zeros(len(kept))
        costs[kept] = least_squares(errors, self.least[kept] + 1, bounds=(self.least[kept], np.inf)).x
        return costs

    def chosen_times(self, costs):
        estimates = self.amounts @ costs
        return np.array([self.nanoseconds[graph[estimates[graph].argmin()]] for graph in self.graphs])


def fit_costs(measured):
    """Return a row of costs for each strategy. Those that earn nothing are zero."""
    model = Model(measured)
    kept = np.ones(len(model.least), bool)
    costs = model.fit(kept)
    with_all = model.chosen_times(costs)
    for cost in np.argsort(costs * (model.amounts / model.nanoseconds[:, None]).sum(axis=0)):
        kept[cost] = model.least[cost] > 0
        kept[cost] |= (model.chosen_times(model.fit(kept)) > LEAST_GAIN * with_all).any()
    return model.fit(kept).reshape(len(STRATEGIES), -1)


def weighted_comparisons(timings):
    """Yield the rows of a matrix that turns the errors of one graph's timings into those that matter."""
    unit = np.eye(len(timings))
    yield from WEIGHT_OF_TIMES * unit
    best, *others = sorted(range(len(timings)), key=timings.__getitem__)
    for other in others:
        # A strategy that loses by far need not be predicted well.
        yield (timings[best].seconds / timings[other].seconds) ** 0.5 * (unit[best] - unit[other])


def write_costs(costs_by_mode):
    lines = ["    //" + "".join(f"{term:>8}" for term in TERMS)[1:]]
    for mode, rows in costs_by_mode.items():
        lines.append(f"constexpr CountCosts k{mode.title()}Costs = {{")
        for strategy, costs, opening, closing in zip(
            STRATEGIES, rows, ["{{", " {", " {"], ["}, ", "}},", "}};"], strict=True
        ):
            numbers = ",".join(f"{cost:7.2f}" if cost else f"{0:7}" for cost in costs)
            lines.append(f"    {opening}{numbers}{closing}  // {strategy}")
    before, start, rest = COSTS_FILE.read_text().partition("// clang-format off\n")
    COSTS_FILE.write_text(before + start + "\n".join(lines) + rest[rest.index("\n// clang-format on") :])
