"""Degree-preserving swaps of links, with a hash set that keeps the graph simple."""

from typing import NamedTuple

import numpy as np

from gt_lcc.kernels.jit import kernel, step

EMPTY = -1


class Wiring(NamedTuple):
    """Distinct links without self-loops, and their keys in a table with linear probing."""

    tails: np.ndarray
    heads: np.ndarray
    table: np.ndarray  # a power of two long, and at most half full
    directed: bool


def new_wiring(tails: np.ndarray, heads: np.ndarray, directed: bool) -> Wiring:
    """A copy of the links, ready for swaps."""
    table = np.full(2 << len(tails).bit_length(), EMPTY, np.int64)
    wiring = Wiring(tails.astype(np.int64), heads.astype(np.int64), table, directed)
    _fill_table(wiring)
    return wiring


@step
def _key(directed: bool, u: int, v: int) -> int:
    return u << 32 | v if directed or u < v else v << 32 | u


@step
def _home(table: np.ndarray, key: int) -> int:
    mixed = np.uint64(key ^ key >> 29) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(mixed >> np.uint64(32))) & (len(table) - 1)


@step
def _slot(table: np.ndarray, key: int) -> int:
    """Where the key is, or the empty slot where it would go."""
    slot = _home(table, key)
    while table[slot] != key and table[slot] != EMPTY:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@step
def _replace(table: np.ndarray, old: int, new: int) -> None:
    mask = len(table) - 1
    hole = _slot(table, old)
    slot = (hole + 1) & mask
    while table[slot] != EMPTY:
        # A key whose probe passes through the hole moves into it, or it could not be found.
        if (slot - _home(table, table[slot])) & mask >= (slot - hole) & mask:
            table[hole] = table[slot]
            hole = slot
        slot = (slot + 1) & mask
    table[hole] = EMPTY
    table[_slot(table, new)] = new


@kernel
def _fill_table(wiring: Wiring) -> None:
    for link in range(len(wiring.tails)):
        key = _key(wiring.directed, wiring.tails[link], wiring.heads[link])
        wiring.table[_slot(wiring.table, key)] = key


@kernel
def try_swaps(wiring: Wiring, draws: np.ndarray) -> None:
    """Turn a → b, c → d into a → d, c → b, unless that makes a self-loop or a parallel link.

    Each row of draws is one trial: two numbers below 2L. Half of each is a link, and the last bit
    of the second says which way round to take an undirected link.
    """
    tails, heads, table, directed = wiring
    for trial in range(len(draws)):
        first, second = draws[trial, 0] >> 1, draws[trial, 1] >> 1
        a, b, c, d = tails[first], heads[first], tails[second], heads[second]
        if not directed and draws[trial, 1] & 1:
            c, d = d, c
        if a == d or c == b:
            continue
        ad, cb = _key(directed, a, d), _key(directed, c, b)
        if table[_slot(table, ad)] == EMPTY and table[_slot(table, cb)] == EMPTY:
            _replace(table, _key(directed, a, b), ad)
            _replace(table, _key(directed, c, d), cb)
            heads[first], tails[second], heads[second] = d, c, b
