"""Solve an instance: reduce it, then search, bound, branch, prove and polish."""

import dataclasses
import time
from functools import partial
from typing import NamedTuple

import numpy as np

from gt_lcc.kernels import lists
from gt_lcc.kernels.instance import Instance
from gt_lcc.kernels.lists import INDEX, where
from gt_lcc.solve.contest import Contest, Watch, shared_price_bounds
from gt_lcc.solve.effort import Effort
from gt_lcc.solve.reductions import reduce, restrict, split

NEIGHBOURHOOD_SECONDS = 1.0  # Or a tenth of the time that is left, if that is more.


class Found(NamedTuple):
    nodes: np.ndarray  # Indices in the whole problem.
    bound: float


def solve_instance(
    instance: Instance,
    start: np.ndarray,
    effort: Effort,
    watch: Watch,
    *,
    briefly: bool = False,
    polish: bool = True,
    valid_start: bool = False,
) -> Found:
    """The best set that the effort allows, from a start that is a mask over the whole problem.

    A valid start is given back if the reductions use up the time.
    """
    price_of = np.zeros(len(start))
    price_of[instance.node] = instance.price
    forced, instance = reduce(instance, effort)
    paid = price_of[forced].sum()
    if not len(instance.rows.item) and not instance.deficient.any():
        return Found(forced, paid)
    if valid_start and effort.expired():
        return Found(where(start), paid + shared_price_bounds(instance).sum())
    instance, parts = split(instance)
    if valid_start and effort.expired():
        return Found(where(start), paid + shared_price_bounds(instance).sum())
    contest = Contest(
        instance,
        parts,
        start[instance.node],
        effort,
        lambda price, bound: watch(paid + price, paid + bound),
    )
    contest.open(0.25 if briefly else 1.0)
    if not briefly and not contest.is_over():
        if effort.iterations is not None:
            contest.search_on()
        else:
            contest.prove()
            if effort.deadline < np.inf and polish:
                _polish(contest)
    nodes = np.concatenate([forced, instance.node[contest.best.chosen]])
    return Found(nodes, paid + contest.bound())


def _polish(contest: Contest) -> None:
    """Until the deadline, re-solve exactly the nodes on which the best set and the LP disagree."""
    effort, failures = contest.effort, 0
    rng = np.random.default_rng(effort.seed)
    while failures < 8 and not contest.is_over():
        effort.repeatable = False
        before = contest.best.price.sum()
        disagree = np.abs(contest.lp.x - contest.best.chosen) > rng.uniform(0.05, 0.5)
        contest.search_beside(partial(_re_solve, contest, disagree & contest.undecided()))
        failures = 0 if contest.best.price.sum() < before else failures + 1
    contest.search_on()


def _re_solve(contest: Contest, free: np.ndarray) -> None:
    instance, chosen, effort = contest.instance, contest.best.chosen, contest.effort
    kept = chosen & ~free
    neighbourhood = restrict(
        instance._replace(
            node=np.arange(len(free), dtype=INDEX), price=np.where(free, instance.price, np.inf)
        ),
        where(~kept),
        where(lists.sums(instance.rows, kept) == 0),
        np.arange(lists.count(instance.heads), dtype=INDEX),
        free,
    )
    seconds = max(NEIGHBOURHOOD_SECONDS, effort.remaining() / 10)
    deadline = min(effort.deadline, time.monotonic() + seconds)
    brief = dataclasses.replace(effort, deadline=deadline, threads=1)
    found = solve_instance(neighbourhood, chosen, brief, lambda *_: False, polish=False)
    contest.offer(kept | lists.marked(found.nodes, len(free)))
