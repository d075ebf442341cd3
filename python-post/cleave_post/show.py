"""cleave-post show: the picture of a model, from a dry run."""
import sys
import tempfile
from pathlib import Path
from typing import Sequence

from . import style
from .batch import Machine, dry_run, option_names, refuse_reserved
from .errors import InputError
from .fields import read_mesh
from .model import MODEL_FILE, load_model
from .model_figure import model_figure


def show(options_file: Path, fixed: Sequence[str], output: Path, machine: Machine,
         look: style.Look) -> list[Path]:
    """Passes on the solver's notes and warnings. Returns the files written, the PNG last."""
    if options_file.is_dir():
        raise InputError(f"{options_file} is a folder. Name an options file; cleave-post report draws a run.")
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    refuse_reserved(option_names(fixed), "show")
    output.mkdir(parents=True, exist_ok=True)
    # On a cluster, the ranks may not share the folder for temporary files.
    with tempfile.TemporaryDirectory(prefix=".cleave-", dir=output) as scratch:
        path = Path(scratch).resolve() / MODEL_FILE
        done = dry_run(machine, ["-options_file", str(options_file), *fixed, "-dry_run_model", str(path),
                                 "-output", str(path.parent / "results"), "-restart", "false"],
                       f"cleave cannot run {options_file}")
        print(done.stderr, end="", file=sys.stderr)
        figure = model_figure(load_model(path), read_mesh(path), look.units.length)
    return style.save(figure, output / f"{options_file.stem}-model", look)[::-1]
