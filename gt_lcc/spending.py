"""From a caller's limits on time, work and memory to the solver's Effort."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from gt_lcc.arguments import one_of, positive_number, whole_number
from gt_lcc.kernels.jit import notice
from gt_lcc.progress import ProgressBar
from gt_lcc.question import Question, pose
from gt_lcc.solve.effort import DEFAULT_MEMORY_LIMIT, Effort, usable_cores
from gt_lcc.solve.problem import InfeasibleError
from gt_lcc.solve.solver import MODULES, Solver, is_installed
from gt_lcc.solve.strategy import by_leaf_removal, by_search
from gt_lcc.solve.warm_up import warm_up

DEFAULT_TIME_LIMIT = 10.0
METHODS = {
    "auto": (by_search, DEFAULT_TIME_LIMIT),
    "exact": (by_search, math.inf),
    "leaf_removal": (by_leaf_removal, math.inf),
}
CONSTRAINTS = ("self_loops", "required", "forbidden", "targets", "price", "sensors")
# Checking and packing a result takes up to this many times as long as reading the graph.
FINISH_OVER_READING = 2


def chosen_method(method: Any, iterations: Any) -> tuple[Callable[..., None], float]:
    """The strategy of a method, and its default time limit."""
    one_of(method, "method", METHODS)
    if iterations is not None and method != "auto":
        raise ValueError(f"iterations needs method='auto', not {method!r}")
    return METHODS[method]


class Allowance:
    """Checked limits. The clock starts when it is made, and stands still for compilation."""

    def __init__(
        self,
        *,
        time_limit: Any,
        default_time_limit: float = DEFAULT_TIME_LIMIT,
        seed: Any = 0,
        solver: Any = None,
        prefer_cbc: bool = False,
        threads: Any = None,
        iterations: Any = None,
        memory_limit: Any = DEFAULT_MEMORY_LIMIT,
        progress: bool | None = None,
    ) -> None:
        self._started = time.monotonic()
        if iterations is not None:
            iterations, default_time_limit = whole_number(iterations, "iterations"), math.inf
        self.seconds = default_time_limit
        if time_limit is not None:
            self.seconds = positive_number(time_limit, "time_limit", allow_zero=True)
        solvers = ("cbc", "highs") if prefer_cbc else ("highs", "cbc")
        if solver is not None and not is_installed(one_of(solver, "solver", MODULES)):
            raise ValueError(f"solver={solver!r} needs the package {MODULES[solver]}: install it")
        self._bar = ProgressBar(progress, self.seconds)
        self._effort = Effort(
            iterations=iterations,
            threads=usable_cores() if threads is None else whole_number(threads, "threads", 1),
            seed=whole_number(seed, "seed"),
            memory_limit=positive_number(memory_limit, "memory_limit"),
            solver=Solver(*(solvers if solver is None else [solver])),
            report=self._bar.update,
        )

    @contextmanager
    def spent_on(self, question: Question) -> Iterator[Effort]:
        """The effort for a question that was posed since this allowance was made."""
        reading = time.monotonic() - self._started - notice.seconds_since(self._started)
        warm_up()
        paused = notice.seconds_since(self._started)
        reserve = FINISH_OVER_READING * min(reading, 2e-7 * question.problem.extent)
        self._effort.deadline = self._started + paused + self.seconds - reserve
        self._bar.restart(self._started + paused)
        if question.price is not None:
            self._bar.label, self._bar.unit = "price", question.price_unit
        try:
            with self._effort as effort:
                yield effort
        except InfeasibleError as error:
            raise question.explained(error) from None
        finally:
            self._bar.close()


def begin(g: Any, max_chain: Any, **options: Any) -> tuple[Question, Allowance]:
    """Start the clock and pose the question, each with its share of a public call's options."""
    constraints = {name: options.pop(name) for name in CONSTRAINTS if name in options}
    allowance = Allowance(**options)
    return pose(g, max_chain, **constraints), allowance
