"""Reads model.h5, which shows how the solver understood the supports, loads, regions, cracks and probes."""
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from .arrays import Array, Indices, PathLike
from .fields import opened

MODEL_FILE = "model.h5"
MECHANICAL = re.compile(r"(body_)?[urtfm][xyz]|un|pressure|obstacle")


@dataclass(frozen=True)
class Formula:
    """A user's formula. That of a condition has values at its nodes, with NaN where it is not defined."""

    text: str
    varies: bool  # whether it depends on t
    at_start: Array | None = None  # the values at t = 0
    acting: Array | None = None  # the values in an early step in which it is not zero

    @property
    def is_zero(self) -> bool:
        return self.text == "0" if self.acting is None else not self.varies and not self.acting.any()


class Obstacle(NamedTuple):
    ticks: list[Array]  # the grid's coordinates along each axis
    distance: Array  # the signed distance on that grid, at t = 0


@dataclass(frozen=True)
class Condition:
    name: str
    nodes: Indices
    formulas: dict[str, Formula]  # by the end of the option's name, such as uy
    rigid: bool
    about: Array | None
    obstacle: Obstacle | None


class Contour(NamedTuple):
    name: str
    at: Array
    radius: float
    direction: Array


@dataclass(frozen=True)
class Model:
    size: float  # the body's longest side
    regions: list[tuple[str, bool]]  # the name, and whether it is unbreakable
    conditions: list[Condition]
    cracks: dict[str, Indices]
    probes: dict[str, Array]
    contours: list[Contour]
    formulas: dict[str, Formula]  # those of the whole body, by the option's name
    refine: bool
    axisymmetric: bool
    initial_values: list[str]  # those of `formulas` that hold only at t = 0

    def loads(self) -> list[Formula]:
        """Returns the forces and displacements that are not zero."""
        return [formula for formulas in (self.formulas, *(each.formulas for each in self.conditions))
                for name, formula in formulas.items() if MECHANICAL.fullmatch(name) and not formula.is_zero]

    def starts_at_rest(self) -> bool | None:
        """Returns whether nothing strains the body at t = 0, or None if the file does not tell."""
        values = [np.minimum(formula.at_start, 0) if name == "obstacle" else formula.at_start
                  for each in self.conditions for name, formula in each.formulas.items()
                  if MECHANICAL.fullmatch(name) and formula.at_start is not None]
        if any((np.abs(each) > 0).any() for each in values):
            is_contact = any(each.obstacle for each in self.conditions)  # an overlap may be round-off
            return None if is_contact else False
        return None if self.formulas or any(np.isnan(each).any() for each in values) else True


def _obstacle(file: Any, stem: str) -> Obstacle:
    (low, high), distance = file[f"{stem}_box"][()], file[f"{stem}_distance"][()]
    side, dimension = distance.shape[1], np.asarray(file.attrs["dimension"]).item()
    return Obstacle([np.linspace(low[axis], high[axis], side) for axis in range(dimension)],
                    distance.reshape([side] * dimension))


def _condition(file: Any, stem: str, given: dict[str, Any]) -> Condition:
    nodes = file[stem][()]
    order = np.argsort(nodes)  # the file lists them rank by rank
    formulas = {each["name"]: Formula(each["text"], each["varies"],
                                      *file[f"{stem}_{each['name']}"][()][order].T)
                for each in given["formulas"]}
    return Condition(given["name"], nodes[order], formulas, given["rigid"],
                     None if given["about"] is None else np.array(given["about"], dtype=float),
                     _obstacle(file, stem) if "obstacle" in formulas else None)


def load_model(path: Path) -> Model:
    """Returns the model. `fields.read_mesh` gives its mesh, from the same file."""
    with opened(path) as file:
        given = json.loads(bytes(file.attrs["description"]))
        return Model(
            float(np.ptp(file["nodes"][()], axis=0).max()),
            [(each["name"], each["unbreakable"]) for each in given["regions"]],
            [_condition(file, f"condition_{index}", each) for index, each in enumerate(given["conditions"])],
            {name: np.sort(file[f"crack_{index}"][()]) for index, name in enumerate(given["cracks"])},
            {each["name"]: np.array(each["at"], dtype=float) for each in given["probes"]},
            [Contour(each["name"], np.array(each["at"], dtype=float), each["radius"],
                     np.array(each["direction"], dtype=float)) for each in given["contours"]],
            {each["name"]: Formula(each["text"], each["varies"]) for each in given["formulas"]},
            given["refine"], given.get("axisymmetric", False),
            ["temperature"] if given.get("conducts") else [])


def optional_model(folder: PathLike) -> Model | None:
    """Returns the model of a run, or None if it cannot be read. Earlier releases did not write one."""
    try:
        return load_model(Path(folder) / MODEL_FILE)
    except InputError:
        return None
