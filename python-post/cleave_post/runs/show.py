"""cleave-post show: the picture of a model, from a dry run."""
import re
import sys
import tempfile
from pathlib import Path
from typing import Sequence

from ..figures import style
from .batch import Machine, dry_run, option_names, refuse_reserved
from ..errors import InputError
from ..results.fields import read_mesh
from ..results.model import MODEL_FILE, load_model
from ..figures.model_figure import model_figure

MESH_ENDING = re.compile(r"\.(msh.*|geo|inp|step|stp|iges|igs|brep|brp)", re.I)  # as the solver has them


def _draw(path: Path, stem: Path, look: style.Look) -> list[Path]:
    return style.save(model_figure(load_model(path), read_mesh(path), look.units.length), stem, look)[::-1]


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
        stem = output / f"{options_file.stem}-model"
        option = "-mesh" if MESH_ENDING.fullmatch(options_file.suffix) else "-options_file"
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
