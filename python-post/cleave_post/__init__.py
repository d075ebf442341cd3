"""Loads the results of cleave as NumPy arrays. The names in `__all__` are the package's stable interface.

`results` reads files, `figures` draws what it has read, and `runs` starts the solver. Each of the three
imports only from those before it.
"""
import importlib
from typing import TYPE_CHECKING

from .errors import InputError
from .results.curves import Curve, load_curve
from .results.experiment import load_experiment
from .results.fields import Fields, Mesh, field_steps, load_fields, load_mesh
from .results.folder import load_iterations, load_steps, load_summary
from .version import __version__

__all__ = [
    "Curve", "Fields", "InputError", "Mesh", "__version__", "field_steps", "load_curve", "load_experiment",
    "load_fields", "load_iterations", "load_mesh", "load_steps", "load_summary",
]

if not TYPE_CHECKING:
    def __getattr__(name: str) -> object:
        """Users' copies of the scripts that draw the gallery import these modules from here."""
        if name in ("crack", "geometry", "section", "style"):
            return importlib.import_module(f".figures.{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
