"""Draws the manual's picture from the results of `scripts/benchmark torsion`:

    PYTHONPATH=python-post /usr/bin/python3 scripts/draw_twisted_crack.py FOLDER
"""
import sys
from pathlib import Path

import numpy as np
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Line3DCollection
from PIL import Image

from cleave_post import load_fields, load_mesh
from cleave_post.figures import geometry, style

BIN = 2.5  # mm


def main(folder: str) -> None:
    mesh, phase_field = load_mesh(folder), load_fields(folder).phase_field
    x, y, z = mesh.nodes.T
    # The crack crosses each line along the prism once: at the middle of the damage on that line.
    borders = np.arange(-50, 50 + BIN, BIN)
    weights = np.maximum(phase_field - 0.3, 0) ** 4 * (y < 0)
    total, moment = (np.histogram2d(y, z, len(borders) - 1, [[-50, 50]] * 2, weights=w)[0]
                     for w in (weights, weights * x))
    heights, widths = np.meshgrid(*[borders[1:] - BIN / 2] * 2, indexing="ij")
    cracked = total > 0
    edges = geometry.outline(mesh.nodes, mesh.cells)[..., [0, 2, 1]]
    edges[..., 0] = edges[..., 0].clip(-75, 75)

    figure = style.new_figure(11, 4.2)
    for panel, azimuth in enumerate((-70, -130), 1):
        axes = figure.add_subplot(1, 2, panel, projection="3d")
        axes.plot_trisurf(moment[cracked] / total[cracked], widths[cracked], heights[cracked],
                          triangles=Triangulation(widths[cracked], heights[cracked]).triangles, cmap="autumn")
        axes.add_collection(Line3DCollection(edges, colors="#333333", linewidths=0.7), autolim=False)
        axes.set(xlim=(-75, 75), ylim=(-50, 50), zlim=(-50, 50))
        axes.set_box_aspect((1.5, 1, 1), zoom=1.05)
        axes.view_init(elev=15, azim=azimuth)
        axes.set_axis_off()
    [path] = style.save(figure, Path(__file__).resolve().parents[1] / "docs" / "torsion")
    Image.open(path).convert("RGB").quantize(128).save(path, optimize=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
