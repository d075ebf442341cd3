"""Reads the mesh and the fields of a results folder."""
import os
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator, Sequence

import h5py
import numpy as np

from ..errors import InputError
from .arrays import Array, Indices, PathLike
from .folder import check_folder_version, check_version

VTK_CELLS = {5: ("triangle", 3), 9: ("quadrilateral", 4), 10: ("tetrahedron", 4), 12: ("hexahedron", 8),
             13: ("prism", 6), 14: ("pyramid", 5)}


@dataclass(frozen=True)
class Mesh:
    """`cells` maps a cell type to rows of `nodes`; `cell_rows` maps it to those cells' rows in a field."""

    dimension: int
    nodes: Array
    cells: dict[str, Indices]
    cell_rows: dict[str, Indices]
    region: Indices


@dataclass(frozen=True)
class Fields:
    """The fields of one step.

    `stress` and `history` have a row for each cell, and the other attributes have a row for each node.
    `values` has every field of the step by its name, including those that a law or a coupling adds.
    """

    step: int
    t: float
    displacement: Array
    phase_field: Array
    stress: Array
    history: Array
    temperature: Array | None = None
    values: dict[str, Array] = field(default_factory=dict)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """Opens an HDF5 file that cleave wrote, and checks that this package can read its version."""
    if not path.is_file():
        raise InputError(f"there is no {path}. Name the folder that cleave's -output wrote.")
    try:
        # If it is given a name, HDF5 locks the file, and that fails on the file systems of many clusters.
        with open(path, "rb") as stream, h5py.File(stream, "r") as file:
            check_version(path, np.asarray(file.attrs["format_version"]).item())
            yield file
    except (OSError, KeyError, ValueError) as error:
        raise InputError(f"{path} is damaged or unreadable: {error}") from error


def _value(file: Any, name: str) -> Any:
    """Returns the dataset or the attribute of that name."""
    return file[name][()] if name in file else np.asarray(file.attrs[name]).item()


def _read(path: Path, names: Sequence[str]) -> dict[str, Any]:
    with opened(path) as file:
        return {name: _value(file, name) for name in names}


def field_steps(folder: PathLike) -> list[int]:
    """Returns the steps whose fields were written, in order."""
    numbers = (path.stem.removeprefix("step_") for path in (Path(folder) / "fields").glob("step_*.h5"))
    return sorted(int(number) for number in numbers if number.isdecimal())


def _written_step(folder: PathLike, step: int | None) -> int:
    check_folder_version(folder)
    steps = field_steps(folder)
    if not steps:
        raise InputError(f"{folder} holds no fields.")
    if step is None:
        return steps[-1]
    if step not in steps:
        nearest = min(steps, key=lambda written: abs(written - (step or 0)))
        raise InputError(f"{folder} holds no fields of step {step}. The nearest is step {nearest}.")
    return step


def _fields_file(folder: PathLike, step: int) -> Path:
    return Path(folder) / "fields" / f"step_{step:06d}.h5"


def mesh_file(folder: PathLike, step: int | None = None) -> Path:
    """Returns the path of a step's mesh.

    Format 1 has one mesh for all steps. In format 2, each file of fields names its own mesh.
    """
    check_folder_version(folder)
    only = Path(folder) / "mesh.h5"
    if only.exists() or not (Path(folder) / "fields").is_dir():
        return only
    fields = _fields_file(folder, _written_step(folder, step))
    if _read(fields, ["format_version"])["format_version"] == 1:
        return only
    path = Path(folder) / os.fsdecode(_read(fields, ["mesh"])["mesh"])
    if not path.is_file():
        raise InputError(f"there is no {path}, which holds the mesh of {fields.name}. Copy a run's meshes "
                         "along with its fields.")
    return path


def load_mesh(folder: PathLike, step: int | None = None) -> Mesh:
    """Returns the mesh on which the fields of a step lie. The default is the last step that was written."""
    return read_mesh(mesh_file(folder, step))


def read_mesh(path: Path) -> Mesh:
    data = _read(path, ["dimension", "nodes", "cells", "cell_types", "region"])
    cells, cell_rows = {}, {}
    for number, (kind, corners) in VTK_CELLS.items():
        rows = np.flatnonzero(data["cell_types"] == number)
        if rows.size:
            cells[kind], cell_rows[kind] = data["cells"][rows, :corners], rows
    return Mesh(data["dimension"], data["nodes"], cells, cell_rows, data["region"])


def load_fields(folder: PathLike, step: int | None = None) -> Fields:
    """Returns the fields of a step. The default is the last step that was written."""
    step = _written_step(folder, step)
    with opened(_fields_file(folder, step)) as file:
        values = {name: item[()].astype(float) for name, item in file.items()
                  if isinstance(item, h5py.Dataset) and item.shape}
        return Fields(step, _value(file, "t"), values["displacement"], values["phase_field"],
                      values["stress"], values["history"], values.get("temperature"), values)
