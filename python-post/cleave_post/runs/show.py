"""Draws a model from a dry run, as cleave-post show does."""
import sys
import tempfile
from pathlib import Path
from typing import Sequence

from ..errors import InputError
from ..figures import style
from ..figures.model_figure import model_figure
from ..results.fields import read_mesh
from ..results.model import MODEL_FILE, load_model
from .inputs import ask_for_input
from .solver import Machine, dry_run, option_names, refuse_reserved


def _draw(path: Path, stem: Path, look: style.Look) -> list[Path]:
    return style.save(model_figure(load_model(path), read_mesh(path), look.units.length), stem, look)[::-1]


def _is_mesh(machine: Machine, file: Path) -> bool:
    """Returns whether the solver knows the file's ending as that of a mesh, a script or a CAD file."""
    return any(each.format for each in ask_for_input(machine, ["-mesh", str(file)]).files[-1:])


def show(options_file: Path, fixed: Sequence[str], output: Path, machine: Machine,
         look: style.Look) -> list[Path]:
    """Passes on the solver's notes and warnings. Returns the files that were written, with the PNG last."""
    if options_file.is_dir():
        raise InputError(f"{options_file} is a folder. Name an options file; cleave-post report draws a run.")
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    refuse_reserved(option_names(fixed), "show")
    option = "-mesh" if _is_mesh(machine, options_file) else "-options_file"
    output.mkdir(parents=True, exist_ok=True)
    # On a cluster, the ranks may not share the folder for temporary files.
    with tempfile.TemporaryDirectory(prefix=".cleave-", dir=output) as scratch:
        path = Path(scratch).resolve() / MODEL_FILE
        stem = output / f"{options_file.stem}-model"
        try:
            done = dry_run(machine, [option, str(options_file), *fixed, "-dry_run_model", str(path),
                                     "-output", str(path.parent / "results"), "-restart", "false"],
                           f"cleave cannot run {options_file}")
        except InputError as refusal:
            if path.exists():
                raise InputError(f"{refusal}\n{_draw(path, stem, look)[-1]} shows the model.") from refusal
            raise
        print(done.stderr, end="", file=sys.stderr)
        return _draw(path, stem, look)
