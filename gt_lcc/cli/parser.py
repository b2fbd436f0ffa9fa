"""The commands' arguments and help. An option's dest is the name of its argument in Python."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import gt_lcc
from gt_lcc.drawing.picture import LABELS, MAX_NODES
from gt_lcc.io.read import FORMATS
from gt_lcc.question import SELF_LOOPS
from gt_lcc.solve.printed import FORMULATIONS
from gt_lcc.solve.solver import MODULES
from gt_lcc.spending import METHODS

NODE_SETS = {
    "required": "nodes that must be inputs",
    "forbidden": "nodes that must not be inputs",
    "targets": "control only these nodes",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: a new flag would break the scripts that use them.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\nSee {self.prog} --help.\n")


def _whole(minimum: int, other: str = "") -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch("[0-9]{1,18}", text) or int(text) < minimum:
            wanted = f"a whole number of at least {minimum}{other}"
            raise argparse.ArgumentTypeError(f"must be {wanted}, not {text!r}")
        return int(text)

    return convert


def _limit(text: str) -> float:
    return math.inf if text.lower() == "inf" else _whole(0, ", or inf")(text)


def _amount(unit: float) -> Callable[[str], float]:
    def convert(text: str) -> float:
        if not re.fullmatch(r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf", text, re.I):
            raise argparse.ArgumentTypeError(f"must be a number of at least 0, not {text!r}")
        return float(text) * unit

    return convert


# fmt: off
_QUESTION: dict[str, dict[str, Any]] = {
    "limits": {"metavar": "TABLE", "help": "names, each with its own limit in place of L"},
    "prices": {"metavar": "TABLE",
               "help": "names with prices, whose sum is minimised; other nodes cost 1"},
    "sensors": {"action": "store_true", "help": "observe the network instead of controlling it"},
}
_SOLVER: dict[str, dict[str, Any]] = {
    "method": {"choices": list(METHODS),
               "help": "best in the time limit (default), proven, or the paper's heuristic"},
    "time-limit": {"type": _amount(1), "metavar": "SECONDS",
                   "help": "default: 10 for auto (for each limit of a curve), 60 for roles and "
                           "alternatives, else none"},
    "seed": {"type": _whole(0), "metavar": "K", "help": "default: 0"},
    "solver": {"choices": list(MODULES), "help": "the ILP solver"},
    "threads": {"type": _whole(1), "metavar": "N", "help": "cores to use (default: all)"},
    "memory-limit": {"type": _amount(2**30), "metavar": "GIB",
                     "help": "for the accessibility graph and the ILP (default: 2)"},
    "progress": {"action": argparse.BooleanOptionalAction,
                 "help": "show a bar during long work (default: in a terminal)"},
    "iterations": {"type": _whole(0), "metavar": "N",
                   "help": "limit the search by work and not by time, so that it repeats"},
    "formulation": {"choices": ["reduced", *FORMULATIONS], "help": "the ILP of --method exact"},
    "initial": {"metavar": "ANSWER", "help": "a saved answer to start from"},
}
# fmt: on
_EFFORT = "time-limit seed solver threads memory-limit progress"
_SEARCH = f"method iterations {_EFFORT}"
_SOLVE = f"limits prices sensors formulation initial {_SEARCH}"


def _add_reading(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading the network (ordinary files need none of these)")
    add = group.add_argument
    add("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
    add("--columns", nargs=2, metavar=("FROM", "TO"), help="headings, or numbers from 1")
    add("--header", action=argparse.BooleanOptionalAction, help="whether row 1 holds headings")
    add("--reverse", action="store_true", help="turn every link around")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--delimiter", metavar="CHARACTER", help="one character, tab or space")
    add("--sheet", help="of a workbook or a Pajek project: a name, or a number from 1")
    add = group.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_const", const=True, help="read each link one way")
    add("--undirected", dest="directed", action="store_const", const=False, help="or both ways")
    add = group.add_mutually_exclusive_group().add_argument
    add("--weight", metavar="COLUMN", help="the column or attribute with the weights")
    add("--no-weight", dest="weight", action="store_const", const=False, help="read no weights")


def _add_options(command: argparse.ArgumentParser, wanted: list[str]) -> None:
    add = command.add_argument_group("the question").add_argument
    add(
        "--self-loops",
        choices=SELF_LOOPS,
        help="keep them (default), drop them, or give every node one",
    )
    for name, meaning in NODE_SETS.items():
        add(f"--{name}", nargs="+", action="extend", metavar="NAME", help=meaning)
        add(f"--{name}-file", metavar="LIST", help="the same, from a file")
    for name in filter(wanted.__contains__, _QUESTION):
        add(f"--{name}", **_QUESTION[name])
    add = command.add_argument_group("the solver").add_argument
    for name in filter(wanted.__contains__, _SOLVER):
        add(f"--{name}", **_SOLVER[name])


def _examples(lines: Sequence[str]) -> str:
    return "examples:\n" + "\n".join(f"  gt-lcc {line}" for line in lines)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gt-lcc",
        description="Find the fewest inputs that control a network with short control chains.",
        epilog=_examples(["solve celegansneural --max-chain 2", "info links.csv", "solve --help"])
        + "\n\nexit status: 0 done, 1 a checked set is not valid, 2 bad usage or input",
    )
    parser.add_argument("--version", action="version", version=f"gt-lcc {gt_lcc.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, usage: str, options: str | None, *examples: str) -> Any:
        """Add a command, and return its add_argument."""
        each = commands.add_parser(
            name,
            prog=f"gt-lcc {name}",
            help=purpose,
            description=purpose[0].upper() + purpose[1:] + ".",
            usage=" ".join(filter(None, ["%(prog)s FILE", usage, "[options]"])),
            epilog=_examples([f"{name} {example}" for example in examples]),
        )
        add = each.add_argument
        add("file", metavar="FILE", help="a network file, or a name in graph-tool's collection")
        if usage.startswith("--max-chain") or name == "check":
            meaning = "the most links from an input to any node; inf for no limit"
            add("--max-chain", type=_limit, metavar="L", required=name != "check", help=meaning)
        add("--json", action="store_true", help="print JSON instead of a table")
        if name in ("solve", "budget", "roles"):
            meaning = "a table of nodes (.csv), the graph (.graphml .gt .gml .dot), or .json"
            add("--output", "-o", metavar="PATH", help=f"also write {meaning}")
        if options is not None:
            _add_options(each, options.split())
        _add_reading(each)
        return add

    command(
        "solve",
        "find the fewest inputs for a limit on the chain",
        "--max-chain L",
        _SOLVE,
        "celegansneural --max-chain 2",
        "links.csv --max-chain 2 --output nodes.csv",
        "links.csv --max-chain 3 --forbidden TP53 MYC --prices prices.csv --json",
    )
    add = command(
        "check",
        "check a set of inputs, and say what it lacks",
        "(ANSWER | --inputs NAME ...)",
        "limits sensors",
        "links.csv nodes.csv",
        "links.csv --inputs TP53 MYC --max-chain 2",
    )
    add("answer", nargs="?", metavar="ANSWER", help="a saved answer, or a list of names")
    add("--inputs", nargs="+", action="extend", metavar="NAME", help="the set, by name")
    add = command(
        "curve",
        "show how the number of inputs falls as chains may grow",
        "[--max-chain L ...]",
        f"prices {_SEARCH}",
        "celegansneural",
        "links.csv --max-chain 1 2 4 8 inf",
    )
    limits = [1, 2, 3, 4, 5, math.inf]
    meaning = "the limits (default: 1 2 3 4 5 inf)"
    add("--max-chain", type=_limit, nargs="+", default=limits, metavar="L", help=meaning)
    add = command(
        "budget",
        "place a given number of inputs, for the shortest chain",
        "--budget M",
        _SEARCH,
        "celegansneural --budget 60",
    )
    add("--budget", type=_whole(0), required=True, metavar="M", help="the number of inputs")
    command(
        "roles",
        "say which nodes are always, sometimes or never in a minimum set",
        "--max-chain L",
        f"limits prices {_EFFORT}",
        "celegansneural --max-chain 2 --output roles.csv",
    )
    add = command(
        "alternatives",
        "find minimum sets that differ as much as possible",
        "--max-chain L",
        f"limits prices {_EFFORT}",
        "celegansneural --max-chain 2 --count 5",
    )
    add("--count", type=_whole(1), default=3, metavar="N", help="the most sets (default: 3)")
    command(
        "info",
        "describe a network, as it was read",
        "",
        None,
        "polblogs",
        "links.xlsx --sheet 2 --columns regulator gene",
    )
    add = command(
        "draw",
        "solve, and draw the answer",
        "--max-chain L --output PICTURE",
        _SOLVE,
        "celegansneural --max-chain 2 --output inputs.png",
    )
    add("--output", "-o", required=True, metavar="PICTURE", help="a .png, .pdf or .svg file")
    add("--labels", choices=LABELS, help="whose names to write")
    add("--max-nodes", type=_whole(1), metavar="N", help=f"draw at most N (default: {MAX_NODES})")
    return parser


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = build_parser()
    args, rest = parser.parse_known_args(argv)
    # argparse misses an optional positional argument that comes after a flag.
    if args.command == "check" and args.answer is None and rest and not rest[0].startswith("-"):
        args.answer = rest.pop(0)
    if rest:
        parser.prog += f" {args.command}"
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return args
