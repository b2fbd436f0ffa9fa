"""An indexed binary min-heap, ordered by key and then by age."""

from typing import NamedTuple

import numpy as np

from gt_lcc.kernels.jit import step
from gt_lcc.kernels.lists import INDEX, NONE


class Heap(NamedTuple):
    entry: np.ndarray
    size: np.ndarray  # One number.
    position: np.ndarray  # NONE for what is not in the heap.
    key: np.ndarray
    stamp: np.ndarray


def new_heap(size: int, heaps: int = 1) -> Heap:
    """Room for several heaps over disjoint items: slice entry and size to get one of them."""
    return Heap(
        np.empty(size, INDEX),
        np.zeros(heaps, np.int64),
        np.full(size, NONE, INDEX),
        np.zeros(size),
        np.zeros(size, np.int64),
    )


@step
def precedes(heap: Heap, a: int, b: int) -> bool:
    return heap.key[a] < heap.key[b] or (
        heap.key[a] == heap.key[b] and heap.stamp[a] < heap.stamp[b]
    )


@step
def settle(heap: Heap, v: int) -> None:
    """Insert v, or move it to where its new key belongs."""
    i = np.int64(heap.position[v])
    if i == NONE:
        i = heap.size[0]
        heap.size[0] += 1
    while i > 0 and precedes(heap, v, heap.entry[(i - 1) >> 1]):
        heap.entry[i] = heap.entry[(i - 1) >> 1]
        heap.position[heap.entry[i]] = i
        i = (i - 1) >> 1
    while 2 * i + 1 < heap.size[0]:
        child = 2 * i + 1
        if child + 1 < heap.size[0] and precedes(heap, heap.entry[child + 1], heap.entry[child]):
            child += 1
        if not precedes(heap, heap.entry[child], v):
            break
        heap.entry[i] = heap.entry[child]
        heap.position[heap.entry[i]] = i
        i = child
    heap.entry[i] = v
    heap.position[v] = i


@step
def pop_first(heap: Heap) -> int:
    first = heap.entry[0]
    heap.size[0] -= 1
    last = heap.entry[heap.size[0]]
    heap.position[last] = 0
    heap.position[first] = NONE
    if last != first:
        settle(heap, last)
    return first
