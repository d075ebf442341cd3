"""Loads the results of cleave as NumPy arrays. The names below are the package's stable interface."""
from .results.curves import Curve, load_curve
from .errors import InputError
from .results.experiment import load_experiment
from .results.fields import Fields, Mesh, field_steps, load_fields, load_mesh
from .results.folder import load_iterations, load_steps, load_summary
from .version import __version__

__all__ = [
    "Curve", "Fields", "InputError", "Mesh", "__version__", "field_steps", "load_curve", "load_experiment",
    "load_fields", "load_iterations", "load_mesh", "load_steps", "load_summary",
]
