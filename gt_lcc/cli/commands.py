"""What each command does. Each returns its exit status."""

import math
from argparse import Namespace
from typing import Any

import graph_tool as gt
import numpy as np

import gt_lcc
from gt_lcc.checks import InputReport
from gt_lcc.cli.job import Job
from gt_lcc.cli.records import chain_length, header, names, placement_record
from gt_lcc.cli.terminal import name_list, note, show, table
from gt_lcc.drawing import picture
from gt_lcc.drawing.paint import libraries
from gt_lcc.io.answer import SavedAnswer
from gt_lcc.io.write import SUFFIXES, json_text, write_placement, write_roles
from gt_lcc.placement import Placement

DONE, NOT_VALID = 0, 1


def _report(job: Job, record: dict[str, Any], text: str) -> int:
    show(json_text(header(job) | record) if job.args.json else text)
    return DONE


def _summary(p: Placement) -> str:
    return table(list(p._summary().items()), "<<")


def _report_placement(job: Job, p: Placement) -> dict[str, Any]:
    """Print it before any file is written, so that a full disk does not lose a long solve."""
    record = placement_record(job, p)
    which = name_list("sensors" if p.sensors else "inputs", record["inputs"])
    _report(job, record, _summary(p) + which)
    return header(job) | record


def _report_and_save(job: Job, p: Placement) -> int:
    record = _report_placement(job, p)
    if job.args.output:
        write_placement(job.args.output, p, record)
        note(f"wrote {job.args.output}")
    return DONE


def _solved(job: Job) -> Placement:
    call: Any = gt_lcc.minimum_sensors if job.args.sensors else gt_lcc.minimum_inputs
    return call(job.g, job.max_chain(job.args.max_chain), **job.options())


def solve(args: Namespace) -> int:
    job = Job(args, SUFFIXES)
    return _report_and_save(job, _solved(job))


def budget(args: Namespace) -> int:
    job = Job(args, SUFFIXES)
    return _report_and_save(job, gt_lcc.place_inputs(job.g, args.budget, **job.options()))


def draw(args: Namespace) -> int:
    job = Job(args, picture.SUFFIXES)
    libraries()
    p = _solved(job)
    _report_placement(job, p)
    gt_lcc.draw(p, args.output, **job.given("labels", "max_nodes", "seed"))
    note(f"wrote {args.output}")
    return DONE


def curve(args: Namespace) -> int:
    job = Job(args)
    found = gt_lcc.cost_curve(job.g, args.max_chain, **job.options())
    priced = ["price", "price bound"] if args.prices else ["lower bound"]
    rows: list[list[object]] = [["max chain", "inputs", *priced, "proven", "of nodes", "cost"]]
    records = []
    for p, cost in zip(found.placements, found.costs.tolist(), strict=True):
        bound = [f"{p.price:.10g}", f"{p.price_bound:.10g}"] if args.prices else [p.lower_bound]
        proven = "yes" if p.optimal else "no"
        rows.append([p.max_chain, p.size, *bound, proven, f"{p.fraction:.1%}", f"{cost:.4f}"])
        records.append({"cost": cost} | placement_record(job, p))
    return _report(job, {"placements": records}, table(rows, ">" * len(rows[0])))


def alternatives(args: Namespace) -> int:
    job = Job(args)
    found = gt_lcc.alternatives(job.g, job.max_chain(args.max_chain), args.count, **job.options())
    common = np.logical_and.reduce([job.network.given_mask(p, "inputs") for p in found])
    text = table([("sets", len(found)), *found[0]._summary().items()], "<<")
    text += name_list("in every set", names(job, np.flatnonzero(common)))
    for number, p in enumerate(found, 1):
        text += name_list(f"set {number} adds", names(job, p.inputs[~common[p.inputs]]))
    return _report(job, {"placements": [placement_record(job, p) for p in found]}, text)


def roles(args: Namespace) -> int:
    job = Job(args, SUFFIXES)
    found = gt_lcc.input_roles(job.g, job.max_chain(args.max_chain), **job.options())
    role_of = np.fromiter(found, object)
    groups = {
        role: names(job, np.flatnonzero(role_of == role))
        for role in ("always", "sometimes", "never", "unknown")
    }
    text = table([("in a minimum set", "nodes"), *((k, len(v)) for k, v in groups.items())], "<>")
    text += "".join(name_list(role, groups[role]) for role in groups if role != "never")
    record = {"max_chain": chain_length(args.max_chain)} | groups
    _report(job, record, text)
    if args.output:
        write_roles(args.output, found, header(job) | record)
        note(f"wrote {args.output}")
    return DONE


def info(args: Namespace) -> int:
    job = Job(args)
    g, network = job.g, job.network
    is_loop = network.tails == network.heads
    has_out, has_in = (
        np.bincount(ends[~is_loop], minlength=network.size) > 0
        for ends in (network.tails, network.heads)
    )
    facts = {
        "self_loops": ("self-loops", len(np.unique(network.tails[is_loop]))),
        "sources": ("sources (no link from another node)", int((~has_in).sum())),
        "sinks": ("sinks (no link to another node)", int((~has_out).sum())),
        "isolated": ("isolated nodes", int((~has_in & ~has_out).sum())),
        "drivers": ("drivers (Liu et al.)", len(gt_lcc.driver_nodes(g))),
        "fewest_inputs": ("inputs with no limit on the chain", gt_lcc.minimum_inputs(g, None).size),
    }
    rows = [
        ("nodes", network.size),
        ("distinct directed links", network.links),
        ("direction", "directed" if g.is_directed() else "undirected"),
        *facts.values(),
    ]
    record = {"read_as": g.gp["read_as"]} | {key: value for key, (_, value) in facts.items()}
    return _report(job, record, table(rows, "<>"))


def _checked(job: Job, saved: SavedAnswer) -> tuple[InputReport, dict[str, Any], str]:
    """The report, the question as JSON, and the limit in words. Flags overrule the file."""
    general = saved.max_chain if job.args.max_chain is None else job.args.max_chain
    if general is None:
        if job.network.size:
            raise ValueError("this set does not say what its limit is: give --max-chain")
        general = math.inf
    limit, sensors = job.max_chain(general), saved.sensors or job.args.sensors
    options: dict[str, Any] = {"self_loops": saved.self_loops or "keep", "targets": saved.targets}
    options |= job.options()
    g = gt.GraphView(job.g, reversed=True) if sensors and job.g.is_directed() else job.g
    report = gt_lcc.check_inputs(g, saved.inputs, limit, **options)
    record = {
        "max_chain": None if isinstance(general, np.ndarray) else chain_length(general),
        "size": len(np.unique(saved.inputs)),
        "sensors": sensors,
        "self_loops": options["self_loops"],
    }
    words = "per node" if isinstance(limit, gt.PropertyMap) else record["max_chain"]
    words = f"limit {'none' if words is None else words}"
    if options["targets"] is not None:
        words += f", to {len(np.unique(options['targets']))} targets"
    return report, record, words


def check(args: Namespace) -> int:
    if (args.answer is None) == (args.inputs is None):
        raise ValueError("give the set either as a file ANSWER or with --inputs NAME ...")
    job = Job(args)
    sets = [SavedAnswer(job.named("inputs"))] if args.inputs else job.answers(args.answer)
    results = [_checked(job, saved) for saved in sets]
    shown = next((k for k, (report, *_) in enumerate(results) if not report), 0)
    report, question, limit = results[shown]
    verdict = "yes" if report else "no"
    if len(sets) > 1:
        verdict += f", all {len(sets)} sets" if report else ""
        verdict += f" (below: set {shown + 1} of {len(sets)})"
    rows = [
        ("valid", verdict),
        ("sensors" if question["sensors"] else "inputs", question["size"]),
        ("longest chain", f"{report.longest_chain} ({limit})"),
    ]
    neighbour = "successor" if question["sensors"] else "predecessor"
    faults = {
        "out_of_reach": "out of reach",
        "crowded": f"each needs a {neighbour} of its own",
        "predecessors": "but they have only",
        "missing": "required, but not in the set",
        "forbidden": "forbidden, but in the set",
    }
    nodes = {key: names(job, getattr(report, key)) for key in faults}
    text = table(rows, "<<")
    text += "".join(name_list(f"{faults[k]} ({len(v):,})", v) for k, v in nodes.items())
    record = {"valid": report.valid, "set": shown + 1, "sets": len(sets)} | question
    _report(job, record | {"longest_chain": chain_length(report.longest_chain)} | nodes, text)
    return DONE if report else NOT_VALID


COMMANDS = {
    command.__name__: command
    for command in (solve, check, curve, budget, roles, alternatives, info, draw)
}
