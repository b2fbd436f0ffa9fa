"""Hand one of the paper's two programs to the solver, with no reduction and no start."""

import numpy as np

from gt_lcc.kernels import lists, reach
from gt_lcc.kernels.lists import NONE, where
from gt_lcc.solve import models
from gt_lcc.solve.balls import all_balls, estimate_balls
from gt_lcc.solve.effort import Effort
from gt_lcc.solve.problem import NO_TARGET, Problem
from gt_lcc.solve.prover import warn_unproven
from gt_lcc.solve.solver import SolverError
from gt_lcc.solve.strategy import Answer, start_answer

FORMULATIONS = {"naive": models.naive, "cycling": models.cycling}


def _require_room(problem: Problem, targets: np.ndarray, name: str, effort: Effort) -> None:
    # The naive program spells each node of a row as the links into it.
    weight = lists.lengths(problem.predecessors) if name == "naive" else np.ones(problem.size)
    entries = estimate_balls(problem.predecessors, targets, problem.limit, weight)
    needed = (entries + 2 * problem.extent) * models.BYTES_PER_ENTRY
    if needed > effort.memory_limit or entries > reach.FAR / 2:
        raise ValueError(
            f"formulation={name!r} needs all of G_ℓ: about {entries:.2g} entries or "
            f"{needed / 2**30:.3g} GiB, which is over memory_limit "
            f"({effort.memory_limit / 2**30:.3g} GiB). Use formulation='reduced'."
        )


def _is_valid(problem: Problem, inputs: np.ndarray) -> bool:
    unmatched = problem.maximum_matching(~inputs).tail_of == NONE
    faults = problem.unobserved(inputs) | (~inputs & (problem.required | unmatched))
    return not faults.any()


def by_printed_program(
    answer: Answer, effort: Effort, initial: np.ndarray | None, name: str
) -> None:
    problem = answer.problem
    targets = where(problem.limit != NO_TARGET)
    _require_room(problem, targets, name, effort)
    start_answer(answer, initial)  # In case the solver finds nothing in time.
    if not answer.price or not len(problem.successors.item) or effort.expired():
        return
    rows = all_balls(problem.predecessors, targets, problem.limit)
    formulation = FORMULATIONS[name](
        models.Unreduced(problem.predecessors, rows, problem.price, problem.required, answer.price)
    )
    bound = 0.0
    try:
        effort.solver.submit(formulation.model, 0.9 * effort.remaining(), effort.seed)
        while not effort.expired():
            if (report := effort.solver.poll(0.05)) is None:
                continue
            if report.solution is not None:
                inputs = formulation.inputs(report.solution)
                if _is_valid(problem, inputs):
                    answer.offer(inputs)
            effort.branch_nodes = max(effort.branch_nodes, report.branch_nodes)
            bound = max(bound, formulation.proven(report.bound))
            effort.report(answer.price, max(bound, answer.bound))
            if report.done:
                if bound < answer.price:
                    effort.timed_out, effort.repeatable = True, False
                break
    except SolverError as error:
        warn_unproven(error)
    if bound > answer.price * (1 + 1e-8):
        warn_unproven(f"The {effort.solver.name} solver gave a bound that a set refutes")
    else:
        answer.prove(bound if formulation.grain or bound >= answer.price else bound * (1 - 2e-9))
