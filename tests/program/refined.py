"""Reads what a run with -refine has stored."""
import json

import h5py
import numpy as np


def last_state(output, step=None):
    """The datasets of one step's fields and of their mesh."""
    path = output / "fields" / f"step_{step:06}.h5" if step else max((output / "fields").glob("*.h5"))
    with h5py.File(path) as fields:
        with h5py.File(output / fields.attrs.get("mesh", b"mesh.h5").decode()) as mesh:
            return {name: file[name][()] for file in (fields, mesh) for name in file}


def summary(output):
    return json.loads((output / "run.json").read_text())


def volumes(state):
    """Signed, of triangles or tetrahedra."""
    dimension = state["cells"].shape[1] - 1
    corners = state["nodes"][state["cells"], :dimension]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / (2 if dimension == 2 else 6)


def sizes(state):
    """Each cell's mean edge."""
    corners = state["nodes"][state["cells"]]
    first, second = np.triu_indices(corners.shape[1], 1)
    return np.linalg.norm(corners[:, first] - corners[:, second], axis=2).mean(axis=1)


def crack_of(state):
    return state["nodes"][state["phase_field"] > 0.9]


def distance_between(first, second):
    """Hausdorff's, between two sets of points."""
    gaps = np.linalg.norm(first[:, None] - second[None], axis=2)
    return max(gaps.min(axis=0).max(), gaps.min(axis=1).max())


def assert_same_curve(forces, reference, peak=0.01, mean=0.015):
    forces, reference = np.abs(forces), np.abs(reference)
    assert abs(forces[0] / reference[0] - 1) < peak
    assert abs(forces.max() / reference.max() - 1) < peak
    assert np.abs(forces - reference).mean() < mean * reference.max()
