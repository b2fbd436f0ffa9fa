"""Explore all minimum sets at once, by solving again with prices that are tilted a little.

The tilt rewards what has not been seen. If the best tilted set is still a minimum set, no minimum
set is more novel; if it is not, the tilt was too strong and is weakened.
"""

import numpy as np

from gt_lcc.kernels import lists
from gt_lcc.kernels.instance import Instance
from gt_lcc.kernels.lists import INDEX, NONE, where
from gt_lcc.kernels.matching import rivals
from gt_lcc.solve import models
from gt_lcc.solve.effort import Effort
from gt_lcc.solve.problem import Problem, grain_of, meets
from gt_lcc.solve.reductions import Reduced, match_in_turns, reduce, whole_instance
from gt_lcc.solve.rows import Rows
from gt_lcc.solve.search import solve_instance
from gt_lcc.solve.unlimited import solve_unlimited

FIRST_STIFFNESS = 8.0  # The unit of price over the tilt.
FINEST_TILT = 1e-8  # Over a fractional total. Below it, a proof cannot tell the tilt apart.


def all_optima(problem: Problem, effort: Effort) -> Reduced:
    """The problem after only those reductions that keep every minimum set."""
    unlimited = solve_unlimited(problem)
    with effort.uncut():
        rows = Rows(problem, effort)
        rows.store_all(rows.capacity)
    if not rows.complete:
        raise ValueError(
            "this needs every covering row, and G_ℓ is too large: raise memory_limit "
            f"({effort.memory_limit / 2**30:.3g} GiB) or lower max_chain"
        )
    forced, instance = whole_instance(problem, unlimited, rows.stored)
    more, instance = reduce(instance, effort, keep_optima=True)
    return Reduced(np.concatenate([forced, more]), instance)


def with_rows(instance: Instance, masks: list[np.ndarray]) -> Instance:
    """The instance with one more row for each mask of nodes."""
    extra = [where(mask & (instance.price < np.inf)) for mask in masks]
    sizes = np.array([len(row) for row in extra])
    rows = lists.joined(instance.rows, lists.from_lengths(sizes, np.concatenate(extra)))
    return instance._replace(rows=rows, covers=lists.transpose(rows, len(instance.node)))


class Optima:
    """The minimum sets of one instance, as masks over its nodes."""

    def __init__(self, instance: Instance, effort: Effort, start: np.ndarray) -> None:
        self.instance = instance._replace(node=np.arange(len(instance.node), dtype=INDEX))
        self._effort, self._stiffness = effort, FIRST_STIFFNESS
        self._cheapest = instance.price.min(initial=np.inf)
        self._unit = grain_of(instance.price) or self._cheapest
        self._finest = 2.0**-45 if grain_of(instance.price) else FINEST_TILT
        self.first = start

    def total(self, chosen: np.ndarray) -> float:
        return self.instance.price[chosen].sum()

    def solve(self, instance: Instance, *, good_enough: float = 0) -> tuple[np.ndarray, float]:
        """The best set found and its bound."""
        found = solve_instance(
            instance, self.first, self._effort, lambda price, _: price <= good_enough
        )
        return lists.marked(found.nodes, len(self.first)), found.bound

    def prove_first(self) -> bool:
        self.first, bound = self.solve(self.instance)
        return meets(bound, self.total(self.first))

    def tilted(self, tilt: np.ndarray, *, briefly: bool = False) -> tuple[np.ndarray | None, bool]:
        """A set as cheap as the first with a low sum of tilt, and whether none has a lower one."""
        reference = self.total(self.first)
        while (
            reference * self._stiffness * self._finest < self._unit and not self._effort.expired()
        ):
            scale = self._stiffness * max(np.abs(tilt).max(initial=1), 1)
            instance = self.instance._replace(price=self.instance.price * scale + tilt * self._unit)
            found = solve_instance(
                instance, self.first, self._effort, lambda *_: False, briefly=briefly
            )
            chosen = lists.marked(found.nodes, len(tilt))
            proven = meets(found.bound, instance.price[chosen].sum())
            if grain_of(self.instance.price) and not grain_of(instance.price):
                break  # The tilted totals are too large to be exact.
            if meets(reference, self.total(chosen)):
                return chosen, proven
            if not proven:
                break
            self._stiffness *= 4
        return None, False

    def one_swap_away(self, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes that one exchange brings into this minimum set, and nodes that one takes out."""
        instance, size = self.instance, len(chosen)
        alone = where(lists.sums(instance.rows, chosen) == 1)
        private = lists.select(instance.rows, alone, np.arange(size, dtype=INDEX))
        owner = private.item[chosen[private.item]]
        owned = np.bincount(owner, minlength=size)

        # A node that the matching does not need gives way to any that covers its private rows.
        by_owner = models.incidence(owner, size)
        shared = (by_owner @ models.matrix(private, size)).tocoo()
        out, into = shared.row, shared.col
        fits = (shared.data == owned[out]) & (out != into) & ~instance.deficient[out]
        fits &= instance.price[out] == instance.price[into]
        enters, leaves = lists.marked(into[fits], size), lists.marked(out[fits], size)

        # A node that no row needs gives way to any rival, if all have one price.
        if (instance.price[instance.deficient] == self._cheapest).all():
            idle = chosen & instance.deficient & (owned == 0)
            matching = match_in_turns(instance, [~chosen])
            if (matching.head_of != NONE).all():
                enters |= rivals(matching, idle)
                leaves |= idle & (lists.lengths(instance.tails) > 0)
        return enters, leaves


def roles(optima: Optima) -> tuple[np.ndarray, np.ndarray, bool]:
    """The nodes seen in a minimum set, those seen outside one, and whether that is all of them."""
    inside, outside = np.zeros_like(optima.first), np.zeros_like(optima.first)
    if not optima.prove_first():
        return inside, outside, False
    chosen: np.ndarray | None = optima.first
    proven = briefly = False
    while True:
        if chosen is not None and ((chosen & ~inside) | (~chosen & ~outside)).any():
            enters, leaves = optima.one_swap_away(chosen)
            inside |= chosen | enters
            outside |= ~chosen | leaves
            briefly = True  # While the search alone finds news, the proof can wait.
        elif proven or not briefly:
            return inside, outside, proven
        else:
            briefly = False
        chosen, proven = optima.tilted(1.0 * ~outside - ~inside, briefly=briefly)


def another(optima: Optima, known: list[np.ndarray]) -> tuple[np.ndarray | None, bool]:
    """A new set as cheap as the first and far from the known ones; or whether there is none."""
    uses = np.sum(known, axis=0)
    for briefly in (True, False):
        chosen, _ = optima.tilted(2.0 * uses - len(known), briefly=briefly)
        if chosen is not None and not any(np.array_equal(chosen, other) for other in known):
            return chosen, False
        if chosen is not None:
            break
    # No minimum set holds another, so a new one has a node outside each of the known ones.
    if any((other | (optima.instance.price == np.inf)).all() for other in known):
        return None, True
    reference = optima.total(optima.first)
    chosen, bound = optima.solve(
        with_rows(optima.instance, [~other for other in known]), good_enough=reference
    )
    if meets(reference, optima.total(chosen)):
        return chosen, False
    return None, not meets(reference, bound)
