"""What one call may spend, and what it has spent."""

import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

from gt_lcc.solve.solver import Solver

DEFAULT_MEMORY_LIMIT = 2 * 2**30
SLICE = 10_000_000  # Work between two returns to Python, where the clock and Ctrl-C are seen.


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _ignore(price: float | None, bound: float | None) -> None:
    pass


@dataclass
class Effort:
    """Use it as a context manager: on the way out it ends its threads and its solver's process."""

    deadline: float = math.inf  # On time.monotonic().
    iterations: int | None = None
    threads: int = 1
    seed: int = 0
    memory_limit: float = DEFAULT_MEMORY_LIMIT
    solver: Solver = field(default_factory=Solver)
    report: Callable[[float | None, float | None], None] = _ignore

    timed_out: bool = False
    repeatable: bool = True
    branch_nodes: int = 0
    _pool: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.solver.stop()
        if self._pool:
            self._pool.shutdown()

    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    def expired(self) -> bool:
        """Ask only with work left to do: a yes is recorded as the clock having cut the run."""
        self.report(None, None)
        if self.remaining() > 0:
            return False
        self.timed_out, self.repeatable = True, False
        return True

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Allow the block that fraction of the remaining time."""
        deadline = self.deadline
        self.deadline = min(deadline, time.monotonic() + fraction * self.remaining())
        try:
            yield
        finally:
            self.deadline = deadline
            self.timed_out &= self.remaining() <= 0

    @contextmanager
    def uncut(self) -> Iterator[None]:
        """Let the block finish, even past the deadline."""
        deadline, self.deadline = self.deadline, math.inf
        try:
            yield
        finally:
            self.deadline = deadline

    def run_all(self, jobs: list[Callable[[], Any]], work: float) -> None:
        """Run independent jobs, side by side where their work is worth a thread."""
        futures = []
        if self.threads > 1 and len(jobs) > 1 and work > SLICE / 10:
            self._pool = self._pool or ThreadPoolExecutor(self.threads - 1)
            futures = [self._pool.submit(job) for job in jobs[1:]]
            jobs = jobs[:1]
        for job in jobs:
            job()
        for future in futures:
            future.result()
