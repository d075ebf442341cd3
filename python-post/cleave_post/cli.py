"""The cleave-post command. Each subcommand imports its module itself, as matplotlib is slow to load."""
import signal
import sys
import warnings
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Sequence

from . import arguments, tables
from .errors import InputError
from .results.experiment import load_experiment
from .results.series import Series, load_series, short_labels
from .runs.solver import Machine

if TYPE_CHECKING:
    from .figures.style import Look

# These are the files that were written, with the one to open last, and the exit status.
Outcome = tuple[list[Path], int]


def _look(given: Namespace) -> "Look":
    from .figures.style import Look

    return Look(given.format, given.units)


def _show(given: Namespace) -> Outcome:
    from .runs.show import show

    return show(given.options_file, given.fixed, given.output or Path(),
                Machine(given.cleave, 1, given.ranks), _look(given)), 0


def _report(given: Namespace) -> Outcome:
    from .figures.report import report
    from .figures.section import Plane

    return report(given.folder, given.output or given.folder, force=given.force,
                  displacement=given.displacement, step=given.step, plane=given.slice and Plane(*given.slice),
                  look=_look(given), animation=given.animate), 0


def _compare(given: Namespace) -> Outcome:
    from .figures import style
    from .figures.compare import overlay_figure

    for option in ("columns", "scale", "decimal", "encoding"):
        if getattr(given, option) and not given.experiment:
            raise InputError(f"--{option} describes a measured curve. Name its file with --experiment.")
    for folder in given.folders:
        if folder.is_file():
            raise InputError(f"{folder} is not a results folder. A measured curve goes after --experiment.")
    labels = [*short_labels(given.folders), *short_labels(given.experiment)]
    if given.labels:
        if len(given.labels) not in (len(given.folders), len(labels)):
            raise InputError(f"--labels gives {len(given.labels)} names for {len(labels)} curves.")
        labels[:len(given.labels)] = given.labels
    series = [load_series(label, folder, given.force, given.displacement)
              for label, folder in zip(labels, given.folders)]
    x_factor, y_factor = given.scale or (1, 1)
    for label, path in zip(labels[len(series):], given.experiment):
        curve = load_experiment(path, columns=given.columns, encoding=given.encoding,
                                decimal={"point": ".", "comma": ","}.get(given.decimal))
        print(f"{path}: {len(curve.force)} points, '{curve.force_name}' against '{curve.displacement_name}'")
        series.append(Series(label, replace(curve, displacement=x_factor * curve.displacement,
                                            force=y_factor * curve.force)))
    print(tables.markdown([{"curve": each.label, **each.figures()} for each in series]))
    output = given.output or Path()
    output.mkdir(parents=True, exist_ok=True)
    return style.save(overlay_figure(series), output / "compare", _look(given))[::-1], 0


def _study(given: Namespace) -> Outcome:
    from .runs.study import parse_axis, study

    return study(given.options_file, [parse_axis(text) for text in given.vary], given.fixed,
                 given.output or Path(f"{given.options_file.stem}-study"),
                 Machine(given.cleave, given.jobs, given.ranks), overwrite=given.overwrite, force=given.force,
                 displacement=given.displacement, quantity=given.plot, look=_look(given))


def _converge(given: Namespace) -> Outcome:
    from .runs.converge import converge
    from .figures.section import Plane

    return converge(given.options_file, given.fixed,
                    given.output or Path(f"{given.options_file.stem}-converge"),
                    Machine(given.cleave, given.jobs, given.ranks), sizes=given.sizes, ratio=given.ratio,
                    overwrite=given.overwrite, force=given.force, displacement=given.displacement,
                    plane=given.slice and Plane(*given.slice), look=_look(given))


def _paper(given: Namespace) -> Outcome:
    from .runs.paper import paper

    return paper(given.benchmarks, given.examples, given.fixed,
                 given.output or Path("runs/paper-quick" if given.quick else "runs/paper"),
                 Machine(given.cleave, given.jobs, given.ranks), quick=given.quick, schemes=given.schemes,
                 depths=given.depths, omegas=given.omegas, overwrite=given.overwrite, look=_look(given))


def _tell(kind: str, message: object) -> None:
    print(f"cleave-post: {kind}: {message}", file=sys.stderr)


def main(words: Sequence[str] | None = None) -> int:
    given = arguments.parse(sys.argv[1:] if words is None else words)
    command = {"show": _show, "report": _report, "compare": _compare, "study": _study, "converge": _converge,
               "paper": _paper}[given.command]
    # A scheduler's SIGTERM must stop a study's runs just as Ctrl-C does.
    handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
            written, status = command(given)
    except InputError as error:
        _tell("error", error)
        return 2
    except OSError as error:
        _tell("error", f"{error.filename}: {error.strerror}." if error.filename else error)
        return 1
    except KeyboardInterrupt:
        if given.command in arguments.BATCH_COMMANDS:
            _tell("stopped", f"the same command{', without --overwrite,' * given.overwrite} carries on.")
        return 1
    finally:
        signal.signal(signal.SIGTERM, handler)
    if written:
        if len(written) > 1:
            print(f"Wrote {', '.join(path.name for path in written)}")
        print(f"Open {written[-1]}")
    return status
