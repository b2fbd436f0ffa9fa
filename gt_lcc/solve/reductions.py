"""Shrink a problem to the choices that matter. docs/algorithms.md argues each rule."""

import time
from typing import NamedTuple

import numpy as np

from gt_lcc.kernels import cover_rules, lists
from gt_lcc.kernels.instance import Instance, Parts
from gt_lcc.kernels.lists import INDEX, NONE, Lists, where
from gt_lcc.kernels.matching import (
    Matching,
    match,
    match_in_order,
    new_matching,
    new_trail,
    rivals,
    spare_tails,
)
from gt_lcc.solve.effort import SLICE, Effort
from gt_lcc.solve.problem import Problem
from gt_lcc.solve.unlimited import Unlimited, components


class Reduced(NamedTuple):
    forced: np.ndarray  # Indices in the whole problem, as in instance.node.
    instance: Instance


def size_of(instance: Instance) -> int:
    return len(instance.node) + len(instance.rows.item) + len(instance.tails.item)


def whole_instance(problem: Problem, unlimited: Unlimited, rows: Lists) -> Reduced:
    """The problem with its forced nodes taken out, and the given rows."""
    everyone = np.arange(problem.size, dtype=INDEX)
    allowed = np.where(problem.allowed, everyone, INDEX(NONE))
    covers = lists.transpose(
        lists.select(rows, np.arange(lists.count(rows), dtype=INDEX), allowed), problem.size
    )
    instance = Instance(
        node=everyone,
        price=problem.price,
        rows=rows,  # Unsorted, but restrict() reads only its length.
        covers=covers,
        deficient=unlimited.deficient,
        tails=problem.predecessors,
        heads=problem.successors,
        tail_of=unlimited.tail_of,
    )
    nodes = where((unlimited.deficient & ~problem.forced) | (lists.lengths(covers) > 0))
    all_rows = np.arange(lists.count(rows), dtype=INDEX)
    return Reduced(where(problem.forced), restrict(instance, nodes, all_rows, held_tails(instance)))


def held_tails(instance: Instance) -> np.ndarray:
    """After a maximum matching, these are all the tails that deficient nodes could take."""
    tails = instance.tail_of[instance.deficient]
    return np.sort(tails[tails != NONE])


def restrict(
    instance: Instance,
    nodes: np.ndarray,
    rows: np.ndarray,
    tails: np.ndarray,
    useful: np.ndarray | None = None,
) -> Instance:
    """The given nodes, rows and tails in that order. Nodes that are not useful leave the rows."""

    def lists_of(source: Lists, active: np.ndarray, renamed: np.ndarray) -> Lists:
        kept = lists.select(source, nodes[active], renamed)
        sizes = np.zeros(len(nodes), INDEX)
        sizes[active] = lists.lengths(kept)
        return lists.from_lengths(sizes, kept.item)

    deficient = instance.deficient[nodes]
    new_tail = lists.renumbering(tails, lists.count(instance.heads))
    new_row = lists.renumbering(rows, lists.count(instance.rows))
    tails_of_nodes = lists_of(instance.tails, deficient, new_tail)
    if useful is None:
        covers = lists.select(instance.covers, nodes, new_row)
    else:
        covers = lists_of(instance.covers, useful[nodes], new_row)
    return Instance(
        node=instance.node[nodes],
        price=instance.price[nodes],
        rows=lists.transpose(covers, len(rows)),
        covers=covers,
        deficient=deficient,
        tails=tails_of_nodes,
        heads=lists.transpose(tails_of_nodes, len(tails)),
        tail_of=np.where(deficient, new_tail[instance.tail_of[nodes]], INDEX(NONE)),
    )


def matching_of(instance: Instance, keep: np.ndarray) -> Matching:
    """The instance's matching, less the nodes outside keep."""
    return new_matching(instance.tails, instance.heads, np.where(keep, instance.tail_of, NONE))


def match_dearest_first(
    instance: Instance, turns: list[np.ndarray], effort: Effort | None = None
) -> Matching | None:
    """Match by falling price, and on a tie by turn, so that what is left out is cheapest.

    Each turn is a mask of nodes. The result is None if the effort's time ran out first.
    """
    forbidden = instance.deficient & (instance.price == np.inf)
    turns = [turn & instance.deficient & ~forbidden for turn in turns]
    prices = instance.price[np.logical_or.reduce(turns)]
    if len(prices) and prices.min() < prices.max():
        matching = matching_of(instance, forbidden)
        match(matching, forbidden)
        order = np.concatenate([where(turn) for turn in turns])
        order = order[np.argsort(-instance.price[order], kind="stable")]
        trail = new_trail(matching)
        while len(order := match_in_order(matching, order, trail)):
            if effort and effort.expired():
                return None
        return matching
    return match_in_turns(instance, [forbidden, *turns])


def match_in_turns(instance: Instance, turns: list[np.ndarray]) -> Matching:
    matching = new_matching(instance.tails, instance.heads)
    for turn in turns:
        extend(instance, matching, turn)
    return matching


def extend(instance: Instance, matching: Matching, wanted: np.ndarray) -> None:
    """Match as many wanted nodes as can be, starting from their old tails where those are free."""
    nodes = where(wanted & (instance.tail_of != NONE) & (matching.tail_of == NONE))
    nodes = nodes[matching.head_of[instance.tail_of[nodes]] == NONE]
    matching.tail_of[nodes] = instance.tail_of[nodes]
    matching.head_of[instance.tail_of[nodes]] = nodes
    match(matching, wanted & instance.deficient)


def _cover_rules(
    instance: Instance, effort: Effort, keep_optima: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes that rows force, those still useful in a row, and the rows that are left."""
    rows, nodes = cover_rules.new_side(instance.rows), cover_rules.new_side(instance.covers)
    forced = np.zeros(len(instance.node), bool)
    live = np.empty(max(len(rows.size), len(nodes.size)), INDEX)
    for work in range(SLICE, 10 * SLICE + 100 * len(instance.rows.item), SLICE):
        done = cover_rules.apply_rules(instance, rows, nodes, forced, live, keep_optima, work)
        if done or effort.expired():
            break
    return forced, nodes.size > 0, where(rows.size > 0)


def _settle_useless(
    instance: Instance, forced: np.ndarray, useful: np.ndarray, effort: Effort
) -> tuple[np.ndarray, np.ndarray]:
    """Nodes in no row that are inputs in some best set, and those that are matched in it."""
    useless = instance.deficient & ~useful & ~forced & (instance.price < np.inf)
    neither = np.zeros_like(useless)
    alone = match_dearest_first(instance, [useless], effort) if useless.any() else None
    if alone is None:
        return neither, neither
    # The two rules break ties differently, so the second must see what the first has decided.
    left_out = useless & (alone.tail_of == NONE)
    kept = useless & ~left_out
    dearest_useful = instance.price.max(initial=0, where=useful & instance.deficient)
    if instance.price.min(initial=np.inf, where=kept) >= dearest_useful:
        return left_out, kept
    among_all = match_dearest_first(instance, [kept, useful], effort)
    return left_out, neither if among_all is None else kept & (among_all.tail_of != NONE)


def _reduce_once(instance: Instance, effort: Effort, keep_optima: bool) -> Reduced:
    forced, useful, rows = _cover_rules(instance, effort, keep_optima)
    if not keep_optima and not effort.expired():
        left_out, matched = _settle_useless(instance, forced, useful, effort)
        forced |= left_out
        instance = instance._replace(price=np.where(matched, np.inf, instance.price))

    # Tails that the forbidden nodes use up, however those are matched, are no one else's.
    forbidden = instance.deficient & (instance.price == np.inf)
    matching = match_in_turns(instance, [forbidden])
    spare = np.append(spare_tails(matching), True)
    contenders = instance.deficient & ~forced & spare[matching.tail_of]
    extend(instance, matching, contenders)
    deficient = contenders & rivals(matching, contenders & (matching.tail_of == NONE))
    instance = instance._replace(deficient=deficient, tail_of=matching.tail_of)

    stranded = deficient & (lists.sums(instance.tails, spare) == 0)
    forced |= stranded
    rows = rows[lists.sums(instance.rows, stranded & useful)[rows] == 0]
    nodes = where((deficient | useful) & ~forced)
    smaller = restrict(instance, nodes, rows, held_tails(instance), useful)
    return Reduced(instance.node[forced], smaller)


def reduce(instance: Instance, effort: Effort, *, keep_optima: bool = False) -> Reduced:
    """Apply the rules while they pay. With keep_optima, every best set survives, not just one.

    The instance that is left has a maximum matching, in which every tail is held.
    """
    forced = []
    while True:
        before, started = size_of(instance), time.monotonic()
        more, instance = _reduce_once(instance, effort, keep_optima)
        forced.append(more)
        after = size_of(instance)
        if not after or after > 0.98 * before or effort.expired():
            break
        if after > 0.7 * before and effort.remaining() < 5 * (time.monotonic() - started):
            effort.repeatable = False  # The search and the bound need that time more.
            break
    return Reduced(np.concatenate(forced), instance)


def split(instance: Instance) -> tuple[Instance, Parts]:
    """The instance sorted by connected component, less the nodes that nothing depends on."""
    size = len(instance.node)
    groups = lists.joined(instance.rows, instance.heads)
    first = groups.item[groups.start[:-1]]
    total, label = components(
        lists.group(first.repeat(lists.lengths(groups)), groups.item, size), "weak"
    )
    row_count = lists.count(instance.rows)
    needed = where(instance.deficient | (lists.lengths(instance.covers) > 0))
    used = where(lists.marked(label[needed], total))
    label = lists.renumbering(used, total)[label]

    def by_part(labels: np.ndarray, items: np.ndarray | None = None) -> Lists:
        items = np.arange(len(labels), dtype=INDEX) if items is None else items
        return lists.group(labels, items, len(used))

    nodes = by_part(label[needed], needed)
    rows, tails = by_part(label[first[:row_count]]), by_part(label[first[row_count:]])
    instance = restrict(instance, nodes.item, rows.item, tails.item)
    entries = nodes.start.astype(np.int64) + instance.covers.start[nodes.start]
    entries += instance.tails.start[nodes.start]
    return instance, Parts(nodes.start, rows.start, tails.start, np.diff(entries))


def take_parts(instance: Instance, parts: Parts, first: int, end: int) -> Instance:
    """Parts first to end - 1 alone, in time that depends on their size only."""

    def window(source: Lists, starts: np.ndarray, offset: int) -> Lists:
        start = source.start[starts[first] : starts[end] + 1]
        return Lists(start - start[0], source.item[start[0] : start[-1]] - offset)

    nodes = slice(parts.node[first], parts.node[end])
    tail_of = instance.tail_of[nodes]
    return Instance(
        node=instance.node[nodes],
        price=instance.price[nodes],
        rows=window(instance.rows, parts.row, parts.node[first]),
        covers=window(instance.covers, parts.node, parts.row[first]),
        deficient=instance.deficient[nodes],
        tails=window(instance.tails, parts.node, parts.tail[first]),
        heads=window(instance.heads, parts.tail, parts.node[first]),
        tail_of=np.where(tail_of == NONE, tail_of, tail_of - parts.tail[first]),
    )
