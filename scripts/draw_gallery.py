"""Draws the pictures of docs/gallery.md and of the README:

    PYTHONPATH=python-post /usr/bin/python3 scripts/draw_gallery.py FOLDER [EXAMPLE...]

An example whose results are not yet in FOLDER is run into it first, and its CPU time is printed.
The twisted prism takes too long for that, and has draw_twisted_crack.py.
"""
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from PIL import Image

from cleave_post import load_curve, load_fields, load_mesh
from cleave_post.figures import crack, geometry, section, style

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "gallery"
# The force and the displacement, where the example is not about those that drive the load.
COLUMNS = {
    "brazilian": ("upper_jaw_fy", "t"),
    "injection": ("crack_pressure", "crack_volume"),
    "pressure": ("t", "wall_ux"),
    "quench": ("fracture_energy", "t"),
    "roller_beam": ("punch_fy", "right_lip_ux-left_lip_ux"),
}
CLOSE_UPS = {"injection": {"xlim": (-5, 7), "ylim": (-3, 3)}}


def results(example: str, folder: Path, *options: str) -> Path:
    if not folder.exists():
        before = os.times().children_user
        subprocess.run([os.environ.get("CLEAVE", ROOT / "build" / "cleave"), "-options_file",
                        ROOT / "options" / f"{example}.petscrc", "-output", folder, *options],
                       check=True, stdout=subprocess.DEVNULL)
        print(f"{folder.name}: {os.times().children_user - before:.0f} s")
    return folder


def draw_part(axes: Any, folder: Path, with_cells: bool = False) -> None:
    """The last step's φ; of a solid, in a slice through its crack."""
    mesh, phase_field = load_mesh(folder), load_fields(folder).phase_field
    plane = section.choose_plane(mesh, phase_field, None)
    flat = section.section(mesh, phase_field, plane)
    crack.draw_damage(axes, flat.points, flat.triangles, flat.phase_field)
    crack.draw_outline(axes, section.outline_of(mesh, plane))
    if with_cells:
        lines = section.lines_of(mesh, geometry.sides(geometry.simplices(mesh.cells)), plane)
        lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
        axes.add_collection(LineCollection(lines, colors="#22303c", linewidths=0.4 * lengths / lengths.max()))
    axes.set_axis_off()


def draw_curve(figure: Any, example: str, folder: Path, place: tuple[int, int, int]) -> Any:
    force, displacement = COLUMNS.get(example, (None, None))
    curve = load_curve(folder, force=force, displacement=displacement)
    axes = style.chart(figure, curve.displacement_name, curve.force_name, place=place)
    axes.plot([0, *curve.displacement], [0, *curve.force], color=style.BLUE)  # every example starts at rest
    axes.locator_params(nbins=4)
    return axes


def save(figure: Any, name: str) -> None:
    [path] = style.save(figure, PICTURES / name)
    Image.open(path).convert("RGB").quantize(96, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def draw_example(example: str, folder: Path) -> None:
    figure = style.new_figure(5.6, 2.1)
    grid = figure.add_gridspec(1, 2, width_ratios=[3, 2])
    axes = figure.add_subplot(grid[0])
    draw_part(axes, folder)
    axes.set(**CLOSE_UPS.get(example, {}))
    draw_curve(figure, example, folder, (1, 2, 2)).set_subplotspec(grid[1])
    save(figure, example)


def draw_lead(bare: Path, broken: Path) -> None:
    figure = style.new_figure(9, 2.9)
    for panel, (title, folder) in enumerate({"In: a bare part": bare, "Out: its crack": broken}.items(), 1):
        axes = figure.add_subplot(1, 3, panel)
        draw_part(axes, folder, with_cells=True)
        axes.set_title(title)
    axes = draw_curve(figure, "quickstart", broken, (1, 3, 3))
    axes.set(xlabel="opening (mm)", ylabel="force (N/mm)", title="and its load curve")
    save(figure, "in_and_out")


def main(folder: Path, examples: list[str]) -> None:
    PICTURES.mkdir(exist_ok=True)
    for example in examples or sorted({path.stem for path in ROOT.glob("options/*.petscrc")} - {"torsion"}):
        draw_example(example, results(example, folder / example))
        if example == "quickstart":
            bare = results(example, folder / "bare", "-refine", "false", "-cracks", "", "-load_steps", "1")
            draw_lead(bare, folder / example)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
