"""Compile or load every kernel of the solver at once, so that no later call stalls for one."""

import dataclasses
from functools import cache

import numpy as np

from gt_lcc.kernels import lists
from gt_lcc.kernels.lists import INDEX
from gt_lcc.solve.effort import Effort
from gt_lcc.solve.problem import Problem
from gt_lcc.solve.strategy import Answer, by_search


@cache
def warm_up() -> None:
    # An odd cycle needs branching, and two leaves that compete for a tail need the matching.
    tails, heads = np.array([[0, 1, 2, 3, 4, 5, 5], [1, 2, 3, 4, 0, 6, 7]], INDEX)
    size = 8
    plain = Problem(
        successors=lists.group(tails, heads, size),
        predecessors=lists.group(heads, tails, size),
        limit=np.ones(size, INDEX),
        price=np.ones(size),
        required=np.zeros(size, bool),
    )
    for problem in (plain, dataclasses.replace(plain, price=np.arange(100.0, 100 + size))):
        with Effort(iterations=0) as effort:
            by_search(Answer(problem, effort), effort, None)
