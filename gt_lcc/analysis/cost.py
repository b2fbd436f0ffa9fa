"""The cost of the limit: how the number of inputs falls as chains may grow."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import graph_tool as gt
import numpy as np

from gt_lcc.certify import certify
from gt_lcc.placement import Placement
from gt_lcc.question import chain_limit, pose
from gt_lcc.solve.effort import DEFAULT_MEMORY_LIMIT
from gt_lcc.solve.strategy import Answer
from gt_lcc.spending import Allowance, chosen_method


@dataclass(frozen=True, eq=False)
class CostCurve:
    """One entry for each limit, in the order given.

    Attributes
    ----------
    max_chains
        The limits, as floats, with inf for none.
    sizes, lower_bounds, placements
        The inputs found at each limit, the proven bound on their number, and the sets.
    costs
        C(ℓ) = (size − N_i(∞)) / N. With ``price=``, the same in prices: the extra price over that
        of all nodes. It is then the prices that never rise with ℓ, and the sizes may.
    """

    max_chains: np.ndarray
    sizes: np.ndarray
    lower_bounds: np.ndarray
    costs: np.ndarray
    placements: tuple[Placement, ...] = field(repr=False)


def cost_curve(
    g: gt.Graph,
    max_chains: Iterable[Any],
    *,
    method: str = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    solver: str | None = None,
    self_loops: str = "keep",
    progress: bool | None = None,
    required: Any = None,
    forbidden: Any = None,
    targets: Any = None,
    price: gt.VertexPropertyMap | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    memory_limit: float = DEFAULT_MEMORY_LIMIT,
) -> CostCurve:
    """Solve for each limit. Sizes never rise with ℓ, since each set starts the next search.

    The options are those of :func:`minimum_inputs`. The time limit is for each value of ℓ.

    Examples
    --------
    >>> import graph_tool, gt_lcc
    >>> chain = graph_tool.Graph()
    >>> chain.add_edge_list([(v, v + 1) for v in range(9)])
    >>> curve = gt_lcc.cost_curve(chain, [1, 2, 4, None])
    >>> curve.sizes.tolist(), curve.costs.tolist()
    ([5, 4, 2, 1], [0.4, 0.3, 0.1, 0.0])
    """
    if isinstance(max_chains, str) or not isinstance(max_chains, Iterable):
        raise TypeError(f"max_chains must be a list of limits, not {max_chains!r}")
    limits = [chain_limit(limit, "each of max_chains") for limit in max_chains]
    solve, default_time_limit = chosen_method(method, iterations)
    unlimited = pose(
        g,
        None,
        self_loops=self_loops,
        required=required,
        forbidden=forbidden,
        targets=targets,
        price=price,
    )
    solved, start = [], None
    for limit in sorted({*limits, math.inf}):
        allowance = Allowance(
            time_limit=time_limit,
            default_time_limit=default_time_limit,
            seed=seed,
            solver=solver,
            threads=threads,
            iterations=iterations,
            memory_limit=memory_limit,
            progress=progress,
        )
        question = unlimited.with_limit(limit)
        with allowance.spent_on(question) as effort:
            answer = Answer(question.problem, effort)
            solve(answer, effort, start)
        solved.append((question, answer, effort))
        start = answer.inputs

    placed, looser = {}, solved[-1][1]
    for question, answer, effort in reversed(solved):
        answer.prove_count(looser.fewest)  # A bound at a looser limit holds at a tighter one.
        answer.prove(looser.bound)
        placed[question.max_chain], looser = certify(question, answer, effort), answer
    placements = tuple(placed[limit] for limit in limits)
    whole = unlimited.network.size
    if unlimited.price is not None:
        whole = unlimited.price[unlimited.problem.allowed].sum()
    return CostCurve(
        max_chains=np.array(limits, float),
        sizes=np.array([p.size for p in placements], np.int64),
        lower_bounds=np.array([p.lower_bound for p in placements], np.int64),
        costs=np.array([p.price - placed[math.inf].price for p in placements]) / (whole or 1),
        placements=placements,
    )
