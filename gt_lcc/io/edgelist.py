"""Edge lists: a link on each row."""

import re

import numpy as np

from gt_lcc.io.comments import Declared
from gt_lcc.io.errors import NetworkFileError, quoted
from gt_lcc.io.layout import CHOOSE_COLUMNS, SAY_HEADER, Layout
from gt_lcc.io.limits import check_complete
from gt_lcc.io.network import Network, as_names, number_nodes
from gt_lcc.io.numerals import parse_numbers
from gt_lcc.io.options import WHITESPACE, Options
from gt_lcc.io.rows import Rows

SKIP_WEIGHTS = "; correct it, or skip the weights with weight=False (--no-weight)"


def links_from_rows(
    rows: Rows, layout: Layout, declared: Declared, delimiter: str | None, options: Options
) -> Network:
    body = rows[layout.start :]
    mentions = np.column_stack([body.column(layout.source), body.column(layout.target)])
    headings = [layout.headings[layout.source], layout.headings[layout.target]]
    if all(headings):  # joined files repeat their header
        links = (mentions[:, 0] != headings[0]) | (mentions[:, 1] != headings[1])
        if not links.all():
            body, mentions = body[links], mentions[links]
    body.refuse(
        ~mentions.astype(bool).all(axis=1),
        f"this row lacks an end: a link needs both {layout.label(layout.source)} "
        f"and {layout.label(layout.target)}",
    )
    if not options.columns:
        _check_widths(body, layout, delimiter)
    weights = None
    if layout.weight is not None:
        cells = body.column(layout.weight)
        weights = parse_numbers(cells, body.lines, SKIP_WEIGHTS, prefer_comma=delimiter == ";")
    network = _network(mentions, weights, layout, declared)
    if network.names.dtype == object:
        _check_names(network, body, guessed_no_header=options.header is None and not any(headings))
    _read_link_types(network, body, layout)
    if layout.start > layout.has_header:
        network.notes.append(
            f"text above line {rows.lines[layout.start - layout.has_header]} skipped"
        )
    return network


def links_from_numbers(
    columns: list[np.ndarray], layout: Layout, declared: Declared
) -> Network | None:
    """The same for columns that are numbers already. None unless the ends are whole numbers."""
    if len(columns) != len(layout.headings):
        return None
    mentions = np.column_stack([columns[layout.source], columns[layout.target]])
    if mentions.dtype.kind != "i":
        return None
    weights = None if layout.weight is None else columns[layout.weight].astype(float)
    return _network(mentions, weights, layout, declared)


def _check_widths(body: Rows, layout: Layout, delimiter: str | None) -> None:
    """Extra cells mean that a name or a number was split, so the columns have shifted."""
    if not len(body) or delimiter is None:
        return
    advice = f"put quotes around names and numbers that hold the delimiter, or {CHOOSE_COLUMNS}"
    if layout.has_header:
        width = len(layout.headings)
        body.refuse(body.widths > width, f"this row has more cells than the header: {advice}")
        return
    width = int(np.bincount(body.widths).argmax())
    if delimiter == WHITESPACE:
        odd = body.widths != width
    else:  # trailing cells, such as the weight, may be left empty
        odd = body.widths > max(width, min(body.widths[0], (layout.weight or 0) + 1))
        odd &= body.widths > (layout.weight or 0) + 1
    body.refuse(odd, f"this row does not have the {width} cells of most others: {advice}")


def _network(
    mentions: np.ndarray, weights: np.ndarray | None, layout: Layout, declared: Declared
) -> Network:
    check_complete(len(mentions), declared.links or 0, "links", declared.line)
    notes = [
        "with a header" if layout.has_header else "no header",
        f"links from {layout.label(layout.source)} to {layout.label(layout.target)}",
    ]
    if layout.weight is not None:
        notes.append(f"weights from {layout.label(layout.weight)}")
    if declared.two_mode:
        sides = [side + as_names(mentions[:, k]) for k, side in enumerate(["left ", "right "])]
        mentions = np.column_stack(sides)
        notes.append("two kinds of node, named 'left N' and 'right N'")
    nodes, ends = number_nodes(mentions)
    if declared.nodes is not None and declared.nodes != len(nodes):
        if (ids := _declared_ids(nodes, declared.nodes, declared.first_id)) is not None:
            notes.append(f"{len(ids) - len(nodes):,} isolated node(s) from the declared count")
            nodes, ends = ids, nodes[ends] - ids[0]
        else:
            notes.append(f"{declared.nodes:,} nodes declared but {len(nodes):,} named")
    return Network(nodes, ends, weights, declared.undirected, notes)


def _declared_ids(nodes: np.ndarray, count: int, first_id: int) -> np.ndarray | None:
    """The count ids from 0 or 1, if they cover the nodes. Ids with wider gaps are mere names."""
    if nodes.dtype.kind == "i":
        for first in (first_id, 1 - first_id):
            if ((first <= nodes) & (nodes < first + count)).all():
                return np.arange(first, first + count)
    return None


def _check_names(network: Network, body: Rows, guessed_no_header: bool) -> None:
    import pandas as pd

    if "\n" in "".join(network.names):
        broken = pd.Series(network.names).str.contains("\n").to_numpy()
        body.refuse(
            broken[network.ends].any(axis=1),
            "a name here runs over several lines: is a quote left open?",
        )
    if not guessed_no_header or len(body) < 4:
        return
    # A header taken for a link gives two words that are joined to nothing else.
    alone = (np.bincount(network.ends.ravel())[network.ends] == 1).all(axis=1)
    first = network.names[network.ends[0]]
    wordy = all(re.fullmatch(r"[^\W\d]{2}\D+", name) for name in first)
    if wordy and alone[0] and alone[1:].sum() <= len(alone) // 50:
        raise NetworkFileError(
            f"{quoted(*first)} may be a header or a link, since neither comes again: {SAY_HEADER}",
            body.lines[0],
        )


def _read_link_types(network: Network, body: Rows, layout: Layout) -> None:
    """Gephi's tables say in a Type column which links are undirected."""
    for column, heading in enumerate(layout.headings):
        if heading.casefold() == "type":
            cells = body.column(column)
            two_way = [kind for kind in set(cells) if kind.casefold() in ("undirected", "mutual")]
            if two_way:
                network.two_way = np.isin(cells, two_way)
                network.notes.append(f"directions from {quoted(heading)}")
