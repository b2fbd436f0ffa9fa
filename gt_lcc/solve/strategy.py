"""The three methods, as sequences of the steps in the other modules."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from gt_lcc.kernels import lists
from gt_lcc.kernels.lists import NONE
from gt_lcc.solve import greedy
from gt_lcc.solve.effort import Effort
from gt_lcc.solve.problem import UNLIMITED, Problem, meets
from gt_lcc.solve.prover import warn_unproven
from gt_lcc.solve.reductions import whole_instance
from gt_lcc.solve.rows import Rows
from gt_lcc.solve.search import solve_instance
from gt_lcc.solve.twins import find_twins
from gt_lcc.solve.unlimited import Unlimited, solve_unlimited


class Answer:
    """The cheapest valid set so far, and what is proven about any other.

    With a goal, the work is done once the price is known to be within it, or known not to be.
    """

    def __init__(self, problem: Problem, effort: Effort, goal: float | None = None) -> None:
        self.problem, self._effort, self._goal = problem, effort, goal
        self.inputs = problem.allowed
        self.price = math.inf
        self.bound = 0.0
        self.fewest = 0  # A bound on the number of inputs, whatever they cost.
        self._tail_of = np.full(problem.size, NONE, lists.INDEX)

    def offer(self, inputs: np.ndarray, tail_of: np.ndarray | None = None) -> None:
        """Keep a valid set if it is cheaper. tail_of is a matching near to its witness."""
        price = self.problem.price[inputs].sum()
        if price < self.price:
            self.inputs, self.price = inputs, price
            self._tail_of = self._tail_of if tail_of is None else tail_of
            self._effort.report(self.price, self.bound)

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._effort.report(self.price, self.bound)

    def prove_count(self, fewest: int) -> None:
        problem, self.fewest = self.problem, max(self.fewest, fewest)
        if problem.is_plain:
            self.prove(fewest)
        else:
            others = max(fewest - problem.forced.sum(), 0)
            cheapest = np.sort(problem.price[~problem.forced])[:others]
            self.prove(problem.price[problem.forced].sum() + cheapest.sum())

    def is_enough(self, price: float = math.inf, bound: float = 0) -> bool:
        """Whether to stop, given also a price and a bound that are not yet handed in."""
        price, bound = min(price, self.price), max(bound, self.bound)
        self._effort.report(price, bound)
        return meets(bound, price) or (self._goal is not None and not bound <= self._goal < price)

    def witness(self) -> np.ndarray:
        """The tail of each node that is not an input."""
        tail_of = np.where(self.inputs, NONE, self._tail_of).astype(lists.INDEX)
        if ((tail_of == NONE) == self.inputs).all():
            return tail_of
        return self.problem.maximum_matching(~self.inputs, tail_of).tail_of


def completed(
    problem: Problem, wish: np.ndarray, tail_of: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A valid set that holds the allowed nodes of wish, and a matching of the rest."""
    inputs = (wish & problem.allowed) | problem.forced
    matching = problem.maximum_matching(~inputs, np.where(inputs, NONE, tail_of))
    return greedy.sweep(problem, matching.tail_of == NONE)[0], matching.tail_of


def start_answer(answer: Answer, initial: np.ndarray | None = None) -> Unlimited:
    """Give the answer its first valid set and bound, in near-linear time."""
    problem = answer.problem
    unlimited = solve_unlimited(problem)
    if initial is not None:
        answer.offer(*completed(problem, initial, unlimited.tail_of))
    answer.offer(greedy.sweep(problem, unlimited.inputs)[0], unlimited.witness)
    answer.prove_count(int(unlimited.inputs.sum()))
    return unlimited


def _offer_leaf_removal(answer: Answer, effort: Effort) -> None:
    removal = greedy.leaf_removal(answer.problem, effort)
    if removal is None:
        return
    answer.prove_count(removal.bound)
    if removal.finished:
        answer.offer(removal.inputs, removal.tail_of)
    else:
        answer.offer(*completed(answer.problem, removal.inputs, removal.tail_of))


def by_leaf_removal(answer: Answer, effort: Effort, initial: np.ndarray | None) -> None:
    if (answer.problem.limit < UNLIMITED).any():
        _offer_leaf_removal(answer, effort)
    if answer.price == math.inf or initial is not None:
        start_answer(answer, initial)


def by_search(answer: Answer, effort: Effort, initial: np.ndarray | None) -> None:
    """Reduce, search and prove. With no deadline, go on until the proof."""
    problem = answer.problem
    unlimited = start_answer(answer, initial)
    if not answer.is_enough() and not effort.expired():
        _offer_leaf_removal(answer, effort)
    if answer.is_enough() or effort.expired():
        return
    first, repeatable = answer.inputs, effort.repeatable
    twins = find_twins(problem)
    problem = dataclasses.replace(problem, required=problem.required | twins.surplus)
    rows = Rows(problem, effort, twins.followers)
    if effort.expired():
        return
    rows.store_all(8_000_000 + 6 * problem.extent)

    def solve_rows(*, briefly: bool) -> np.ndarray:
        forced, instance = whole_instance(problem, unlimited, rows.stored)
        paid = problem.price[forced].sum()

        def watch(price: float, bound: float) -> bool:
            return answer.is_enough(paid + price if rows.complete else math.inf, paid + bound)

        found = solve_instance(
            instance, answer.inputs, effort, watch, briefly=briefly, valid_start=True
        )
        answer.prove(paid + found.bound)
        return problem.forced | lists.marked(found.nodes, problem.size)

    if not rows.complete and not effort.expired():
        _add_rows_lazily(answer, effort, rows, unlimited.inputs | twins.surplus, solve_rows)
    if rows.complete and not answer.is_enough() and not effort.expired():
        answer.offer(solve_rows(briefly=False))
    if answer.inputs is first and meets(answer.bound, answer.price):
        effort.repeatable = repeatable  # However the proof was timed, it was of this set.


def _add_rows_lazily(
    answer: Answer, effort: Effort, rows: Rows, inputs: np.ndarray, solve_rows: Callable
) -> None:
    problem, stalled = answer.problem, False
    # Where the graph is long and thin, this sweep is optimal, and its rows alone prove that.
    valid, reasons = greedy.sweep(problem, inputs, farthest=True)
    answer.offer(valid)
    if problem.price[valid].sum() <= answer.price:
        rows.store_more(reasons, reasons)
        if not rows.complete and not effort.expired():
            solve_rows(briefly=True)
    while True:
        valid, reasons = greedy.sweep(problem, inputs)
        answer.offer(valid)
        if answer.is_enough() or effort.expired():
            return
        grown = rows.store_more(reasons, problem.unobserved(inputs))
        if rows.complete or effort.expired():
            return
        if stalled and not grown and (effort.deadline == math.inf or effort.iterations is not None):
            if effort.iterations is None and not effort.solver.failed:
                warn_unproven("The rows that the proof needs do not fit in memory_limit")
            return
        stalled = not grown
        with effort.share(0.6):
            inputs = solve_rows(briefly=grown)
