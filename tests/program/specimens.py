"""Small structured meshes, and the option lines that the tests of the physics share."""
import itertools

import numpy as np
from harness import run

KINDS = ["triangle", "quadrilateral", "mixed", "tetrahedron", "hexahedron", "prism", "solids"]
SIDES = ["left", "right", "bottom", "top", "back", "front"]
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
GMSH_TYPES = {(0, 1): 15, (1, 2): 1, (2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5, (3, 6): 6, (3, 5): 7}

YOUNG, POISSON = 208.0, 0.3
LAMBDA, MU = 120.0, 80.0
BULK = LAMBDA + 2 * MU / 3
ELASTICITY = f"-material_young {YOUNG} -material_poisson {POISSON} "
UNDAMAGED = ELASTICITY + "-material_gc 1e20 -material_ell 1 "
TIGHT = "-staggered_residual_rtol 1e-10 -staggered_increment_rtol 1e-10 "
ROLLERS = {2: "-bc_left_ux 0 -bc_bottom_uy 0 ", 3: "-bc_left_ux 0 -bc_bottom_uy 0 -bc_back_uz 0 "}


def dimension_of(kind):
    return 2 if kind in ("triangle", "quadrilateral", "mixed") else 3


def _solids_in_box(kind, origin):
    """With "solids", a column holds prisms or hexahedra in turn with boxes of pyramids and tetrahedra."""
    corners = np.add(origin, CORNERS)
    is_halved = kind == "prism" or (origin[0] + origin[1]) % 2 == 0
    if kind == "prism" or origin[2] % 2 == 0:
        return [corners[[0, 1, 2, 4, 5, 6]], corners[[0, 2, 3, 4, 6, 7]]] if is_halved else [corners]
    ends = [[0, 1, 2], [0, 2, 3], [4, 6, 5], [4, 7, 6]] if is_halved else [[0, 1, 2, 3], [4, 7, 6, 5]]
    walls = [[0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]]
    return [[*corners[face], np.add(origin, 0.5)] for face in ends + walls]


def _in_a_ring(facet, axis):
    flat = np.delete(facet - np.mean(facet, axis=0), axis, axis=1)
    return [facet[i] for i in np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))]


def _cells_in_box(kind, origin):
    """Each cell as the grid indices of its corners."""
    dimension = len(origin)
    if kind in ("prism", "solids"):
        return _solids_in_box(kind, origin)
    if kind in ("quadrilateral", "hexahedron") or (kind == "mixed" and sum(origin) % 2):
        return [[np.add(origin, corner[:dimension]) for corner in CORNERS[:2 ** dimension]]]
    steps = np.eye(dimension, dtype=int)
    cells = []
    for order in itertools.permutations(range(dimension)):
        cell = [np.array(origin), *(origin + np.cumsum(steps[list(order)], axis=0))]
        if np.linalg.det(steps[list(order)]) < 0:
            cell[0], cell[1] = cell[1], cell[0]
        cells.append(cell)
    return cells


def write_grid(folder, kind, *axes, jitter=0.0, warp=None, slit=None):
    """Writes grid.msh, with nodes at the coordinates in `axes`.

    Its groups are SIDES, `origin` (a point), `middle` (the facets halfway up in y), and `west` and `east`
    (the cells of each half in x). `jitter` moves inner nodes by that fraction of a cell, `warp` maps all
    points, and `slit` doubles that many columns of the middle's nodes, from the left.
    """
    dimension = len(axes)
    last = [len(axis) - 1 for axis in axes]
    random = np.random.default_rng(7)
    numbers, points = {}, []

    def number(index, above):
        index = tuple(float(i) for i in index)
        key = (index, bool(slit) and above and index[1] == last[1] // 2 and index[0] < slit)
        if key not in numbers:
            point = np.array([np.interp(i, range(len(axis)), axis) for axis, i in zip(axes, index)])
            if jitter and all(0 < i < n and i.is_integer() for i, n in zip(index, last)):
                point += jitter * random.uniform(-1, 1, dimension) * [axis[1] - axis[0] for axis in axes]
            points.append([*(warp(point) if warp else point), 0.0][:3])
            numbers[key] = len(points)
        return numbers[key]

    planes = {side: (k // 2, k % 2 * last[k // 2]) for k, side in enumerate(SIDES[:2 * dimension])}
    planes["middle"] = (1, last[1] // 2)
    elements = [("origin", 0, [number([0] * dimension, False)])]
    for origin in itertools.product(*map(range, last)):
        above = origin[1] >= last[1] // 2
        for cell in _cells_in_box(kind, origin):
            half = "west" if 2 * origin[0] < last[0] else "east"
            elements.append((half, dimension, [number(corner, above) for corner in cell]))
            for name, (axis, level) in planes.items():
                facet = [corner for corner in cell if corner[axis] == level]
                if len(facet) >= dimension and (above or name != "middle"):
                    facet = _in_a_ring(facet, axis) if len(facet) == 4 else facet
                    elements.append((name, dimension - 1, [number(corner, above) for corner in facet]))

    groups = list(dict.fromkeys((name, size) for name, size, _ in elements))
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(groups))]
    lines += [f'{size} {tag} "{name}"' for tag, (name, size) in enumerate(groups, 1)]
    lines += ["$EndPhysicalNames", "$Nodes", str(len(points))]
    lines += [f"{i} {x:.17g} {y:.17g} {z:.17g}" for i, (x, y, z) in enumerate(points, 1)]
    lines += ["$EndNodes", "$Elements", str(len(elements))]
    for i, (name, size, nodes) in enumerate(elements, 1):
        tag = groups.index((name, size)) + 1
        lines.append(f"{i} {GMSH_TYPES[size, len(nodes)]} 2 {tag} {tag} " + " ".join(map(str, nodes)))
    (folder / "grid.msh").write_text("\n".join([*lines, "$EndElements", ""]))


def write_box(folder, kind, cells, size=(1, 1, 1), **options):
    """A uniform grid from the origin; `cells` is one count, or one for each axis."""
    counts = np.broadcast_to(cells, dimension_of(kind))
    write_grid(folder, kind, *(np.linspace(0, length, n + 1) for n, length in zip(counts, size)), **options)


def graded(h, fine, end):
    """Coordinates from 0 to `end`, h apart up to `fine` and then ever wider."""
    values = list(h * np.arange(round(fine / h) + 1))
    while values[-1] < end - 1e-12:
        h *= 1.4
        values.append(end if values[-1] + 1.5 * h > end else values[-1] + h)
    return np.array(values)


def launch(folder, options, **more):
    """Runs cleave on grid.msh."""
    return run(folder, f"-mesh grid.msh -overwrite -output_every 0 {options}", **more)


def solve(folder, options, **more):
    """The table of steps of a run on grid.msh."""
    return launch(folder, options, **more).steps


def probes(points):
    """Options for probes p0, p1, ... at these points."""
    places = [f"-probe_p{i}_at " + ",".join(f"{x:.17g}" for x in point) for i, point in enumerate(points)]
    return f"-probes {','.join(f'p{i}' for i in range(len(places)))} {' '.join(places)} "


def readings(steps, count, *fields):
    """The last step's values, as [probe, field]."""
    return np.array([[steps[f"p{i}_{field}"][-1] for field in fields] for i in range(count)])


def by_step(values):
    """An expression that takes these values at t = 1, 2, ..."""
    return "(" + "+".join(f"(t=={step})*({value:.17g})" for step, value in enumerate(values, 1)) + ")"


def vector(stem, components):
    """Options such as -bc_top_ux and -bc_top_uy from the stem -bc_top_u."""
    return "".join(f"{stem}{axis} '{value}' " for axis, value in zip("xyz", components))


def linear(matrix):
    """The expressions of matrix @ position."""
    return ["+".join(f"({value})*{axis}" for value, axis in zip(row, "xyz")) for row in matrix]


def hooke(strain):
    return LAMBDA * np.trace(strain) * np.eye(len(strain)) + 2 * MU * strain
