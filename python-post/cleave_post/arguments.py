"""The options of cleave-post."""
import argparse
import math
import re
from pathlib import Path
from typing import Sequence

from .runs.paper_cases import BENCHMARKS, SCHEMES
from .units import Units, parse_units
from .version import __version__

QUANTITIES = ("peak_force", "displacement_at_peak", "fracture_energy", "sweeps", "wall_time")
BATCH_COMMANDS = ("study", "converge", "paper")
LEAST_RATIO, MOST_RATIO = 1.3, 10


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 up")
    return int(text)


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _some_of(text: str, choices: Sequence[str]) -> list[str]:
    for word in _words(text):
        if word not in choices:
            raise argparse.ArgumentTypeError(f"'{word}' is none of {', '.join(choices)}")
    return list(dict.fromkeys(_words(text)))


def _number(text: str) -> float:
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number")


def _plane(text: str) -> tuple[int, float]:
    match = re.fullmatch(r"\s*([xyz])\s*=(.*)", text)
    if not match:
        raise argparse.ArgumentTypeError(f"'{text}' is not a plane such as z=0.5")
    return "xyz".index(match[1]), _number(match[2])


def _factors(text: str) -> list[float]:
    if len(_words(text)) != 2:
        raise argparse.ArgumentTypeError("give two factors, as in 1,0.001")
    return [_number(word) for word in _words(text)]


def _ratio(text: str) -> float:
    # Sizes that are closer give almost the same mesh, because a cell is either cut in two or not cut at all.
    if not LEAST_RATIO <= _number(text) <= MOST_RATIO:
        raise argparse.ArgumentTypeError(f"'{text}' is not from {LEAST_RATIO} to {MOST_RATIO}")
    return _number(text)


def _sizes(text: str) -> list[float]:
    sizes = sorted(_number(word) for word in _words(text))
    if len(sizes) != 3 or sizes[0] <= 0:
        raise argparse.ArgumentTypeError("give three cell sizes above 0, as in 0.5,0.25,0.125")
    if not all(LEAST_RATIO <= large / small <= MOST_RATIO for small, large in zip(sizes, sizes[1:])):
        raise argparse.ArgumentTypeError(f"each size must be {LEAST_RATIO} to {MOST_RATIO} times the next")
    return sizes


def _depths(text: str) -> list[int]:
    if not all(word.isdecimal() for word in _words(text)):
        raise argparse.ArgumentTypeError("give whole numbers from 0 up, as in 1,5")
    return sorted({int(word) for word in _words(text)})


def _omegas(text: str) -> list[float]:
    omegas = sorted({float(f"{_number(word):g}") for word in _words(text)})
    if not 0 < omegas[0] <= omegas[-1] < 2:
        raise argparse.ArgumentTypeError("give numbers between 0 and 2, as in 1.6,1.9")
    return omegas


def _units(text: str) -> Units:
    try:
        return parse_units(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _add_curve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", metavar="COLUMN",
                        help="the load curve's force, from steps.csv (default: the driving one)")
    parser.add_argument("--displacement", metavar="COLUMN", help="and its displacement, or a difference: A-B")


def _add_solver(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ranks", type=_count, default=1, metavar="N", help="MPI ranks for each run")
    parser.add_argument("--cleave", metavar="PROGRAM", help="the solver (default: $CLEAVE, the one beside "
                        "cleave-post, or the one on the PATH)")


def _add_show(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("options_file", type=Path, metavar="FILE", help="cleave's options file, or a mesh")
    _add_solver(parser)
    parser.epilog = "What follows -- goes to cleave, which makes a dry run."


def _add_batch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-j", "--jobs", type=_count, metavar="N",
                        help="runs at a time (default: cores / ranks)")
    parser.add_argument("--overwrite", action="store_true", help="start afresh instead of resuming")
    _add_solver(parser)
    parser.epilog = "What follows -- goes to every run of cleave. The same command resumes after a stop."


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a results folder")
    parser.add_argument("--step", type=_count, metavar="N", help="the step to picture (default: the last)")
    parser.add_argument("--slice", type=_plane, metavar="z=0.5", help="where to cut a 3D body")
    parser.add_argument("--animate", action="store_true", help="also write crack.gif")
    _add_curve(parser)


def _add_compare(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", type=Path, nargs="+", metavar="DIR", help="results folders")
    parser.add_argument("--labels", type=_words, metavar="A,B", help="names for the curves, in order")
    _add_curve(parser)
    group = parser.add_argument_group("measured curves")
    group.add_argument("--experiment", type=Path, action="append", default=[], metavar="CSV",
                       help="a measured curve; may be repeated")
    group.add_argument("--columns", type=_words, metavar="X,Y",
                       help="its displacement and force, by name or by number from 1")
    group.add_argument("--scale", type=_factors, metavar="X,Y", help="factors that give it the runs' units")
    group.add_argument("--decimal", choices=["point", "comma"], help="its decimal mark (default: detected)")
    group.add_argument("--encoding", metavar="NAME", help="its encoding, such as cp1251 (default: detected)")


def _add_study(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("options_file", type=Path, metavar="FILE", help="cleave's options file")
    parser.add_argument("--vary", action="append", required=True, metavar="OPTION=A,B",
                        help="an option and its values, as in material_gc=1e-3,2e-3; repeat it for a grid")
    parser.add_argument("--plot", choices=QUANTITIES, metavar="QUANTITY",
                        help=f"what to plot against the first option: {', '.join(QUANTITIES)} "
                        "(default: peak_force, or with no load fracture_energy)")
    _add_curve(parser)
    _add_batch(parser)


def _add_converge(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("options_file", type=Path, metavar="FILE", help="cleave's options file")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--sizes", type=_sizes, metavar="A,B,C",
                       help="the values of -refine_h (default: around the case's own, or ell/2 to ell/8)")
    group.add_argument("--ratio", type=_ratio, default=2.0, metavar="R",
                       help="of each default size to the next (default: 2)")
    parser.add_argument("--slice", type=_plane, metavar="z=0.5", help="where to cut a 3D body")
    _add_curve(parser)
    _add_batch(parser)


def _add_paper(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quick", action="store_true", help="coarse meshes and fewer settings")
    parser.add_argument("--benchmarks", type=lambda text: _some_of(text, list(BENCHMARKS)), metavar="A,B",
                        default=list(BENCHMARKS), help=f"some of {', '.join(BENCHMARKS)}")
    parser.add_argument("--schemes", type=lambda text: _some_of(text, SCHEMES), metavar="A,B",
                        default=SCHEMES, help=f"some of {', '.join(SCHEMES)}")
    parser.add_argument("--depths", type=_depths, metavar="M,M",
                        help="the grid's Anderson depths (default: 0,1,2,5,10; with --quick 0,1,5)")
    parser.add_argument("--omegas", type=_omegas, metavar="W,W", help="its relaxation factors "
                        "(default: 1,1.2,1.4,1.6,1.8,1.9; with --quick 1,1.6,1.9)")
    parser.add_argument("--examples", type=Path, metavar="DIR", help="the folder of their options files")
    _add_batch(parser)


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Parses the command line. The attribute `fixed` of the result holds the words that follow --."""
    parser = argparse.ArgumentParser(prog="cleave-post", description="Figures and studies for cleave.")
    parser.add_argument("--version", action="version", version=f"cleave-post {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, add, purpose, output in (
        ("show", _add_show, "draw a model before any solve", "the working folder"),
        ("report", _add_report, "draw one run, and make a page of the figures", "DIR itself"),
        ("compare", _add_compare, "overlay runs and measured curves", "the working folder"),
        ("study", _add_study, "run an options file over a grid of values", "<FILE's name>-study"),
        ("converge", _add_converge, "run a case at three cell sizes, and extrapolate to h = 0",
         "<FILE's name>-converge"),
        ("paper", _add_paper, "redraw the study of Storvik et al. (2021)", "runs/paper or runs/paper-quick"),
    ):
        command = commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.",
                                      allow_abbrev=False)
        add(command)
        command.add_argument("-o", "--output", type=Path, metavar="FOLDER",
                             help=f"where to write (default: {output})")
        command.add_argument("--format", type=lambda text: _some_of(text.lower(), ["png", "pdf", "svg"]),
                             default=[], metavar="pdf,svg", help="formats to write beside PNG")
        command.add_argument("--units", type=_units, default=Units(), metavar="N,mm",
                             help="the input's units of force, length, time or temperature, for the axes; "
                             "nothing is converted")

    own, fixed = list(words), []
    if "--" in own and own[0] in ("show", *BATCH_COMMANDS):
        own, fixed = own[:own.index("--")], own[own.index("--") + 1:]
    # argparse would take a value that starts with a dash, like -material_gc=1 or -1,-1, for an option.
    for index in reversed(range(len(own) - 1)):
        if own[index] in ("--vary", "--scale") and not own[index + 1].startswith("--"):
            own[index:index + 2] = [f"{own[index]}={own[index + 1]}"]
    return parser.parse_args(own, argparse.Namespace(fixed=fixed))
