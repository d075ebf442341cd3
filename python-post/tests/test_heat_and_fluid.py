"""Runs that no support or load drives."""
from pathlib import Path

import numpy as np
import pytest
from cases import BAR_ELL, RECTANGLE, STRIP_WIDTH, write_plate, write_strip
from harness import read_table, run

import cleave_post as post
from cleave_post.cli import main
from cleave_post.figures import style

SLAB = f"""-mesh slab.geo
-material_young 1
-material_poisson 0
-material_gc 1
-material_ell {BAR_ELL}
-split none
-material_expansion 0.01
-load_steps 3
-bcs left,pin,right
-bc_left_where x<1e-9
-bc_left_ux 0
-bc_pin_where x+y<1e-9
-bc_pin_uy 0
-bc_right_where x>1.999
"""


@pytest.fixture(autouse=True)
def figures(tmp_path, monkeypatch):
    """By name; none is drawn."""
    monkeypatch.chdir(tmp_path)
    Path("slab.geo").write_text(f"n = 4; {RECTANGLE} Recombine Surface{{1}};\n")
    Path("slab.petscrc").write_text(SLAB)
    made = {}

    def save(figure, stem, look):
        made[stem.name] = figure
        stem.with_suffix(".png").touch()
        return [stem.with_suffix(".png")]

    monkeypatch.setattr(style, "save", save)
    return made


def labels(axes):
    return axes.get_xlabel(), axes.get_ylabel()


def test_a_quench_shows_its_temperatures_and_the_growth_of_its_cracks(figures):
    run(Path(), """-options_file slab.petscrc -bc_right_temperature 20 -heat -temperature 100
        -temperature_reference 100 -material_conductivity 1 -material_capacity 1 -probes core,face
        -probe_core_at 0,0.5 -probe_face_at 2,0.5""", ranks=2)
    assert main(["report", "out"]) == 0 and "Largest" not in Path("out/report.html").read_text()
    assert labels(figures["load"].axes[0]) == ("t", "fracture_energy")
    core, face = (line.get_ydata() for line in figures["probes"].axes[0].lines)
    assert face == pytest.approx(20) and (np.diff([100, *core, 20]) < 0).all()
    assert figures["temperature"].axes[1].get_ylim() == pytest.approx((20, core[-1]), abs=2)
    legend = {text.get_text().replace("\xa0", " ") for text in figures["model"].axes[-1].get_legend().texts}
    assert {"right: temperature = 20", "temperature = 100 at the start"} <= legend


def test_a_cooled_bar_shows_the_force_that_holds_it():
    run(Path(), "-options_file slab.petscrc -bc_right_ux 0 -plane stress -temperature=-t")
    curve, strain = post.load_curve("out"), 0.01 * np.arange(1, 4)
    assert curve.displacement_name == "t" and curve.from_origin
    assert post.load_summary("out")["load_curve"]["force"] in ("left_fx", "right_fx")
    assert curve.force == pytest.approx(strain / (1 + strain**2 * BAR_ELL) ** 2, rel=1e-3)


def test_round_off_in_a_free_expansion_is_no_force():
    run(Path(), "-options_file slab.petscrc -plane stress -temperature t")
    assert post.load_curve("out").force_name == "fracture_energy"


def test_a_fluid_shows_its_pressure_against_its_volume():
    run(Path(), f"-options_file {write_plate(Path())} -bc_pulled_ux 0 -crack_volume 0.001*t -load_steps 3")
    curve = post.load_curve("out")
    assert (curve.displacement_name, curve.force_name) == ("crack_volume", "crack_pressure")
    assert curve.displacement == pytest.approx([0.001, 0.002, 0.003]) and curve.from_origin


def test_a_study_with_no_load_is_of_the_fracture_energy(figures):
    assert main("study slab.petscrc --vary material_gc=1,2 -- -temperature=-t*y^2".split()) == 0
    table = read_table("slab-study/study.csv")
    assert not {"peak_force", "displacement_at_peak", "first_failure"} & set(table)
    curves, energies = figures["study"].axes
    assert labels(curves) == ("t", "fracture_energy")
    assert energies.lines[0].get_ydata() == pytest.approx(table["fracture_energy"])


def test_a_mesh_study_with_no_load_judges_the_fracture_energy_alone():
    # Each size is half of the last, so that both changes in the energy are well above the noise.
    assert main(["converge", str(write_strip(Path())), "--sizes", "0.2,0.1,0.05", "--force=fracture_energy",
                 "--", *"-bc_pulled_ux 0 -material_expansion 1 -temperature=-t -plane stress".split(),
                 "-load_steps", "2"]) == 0
    assert Path("strip-converge/converge.txt").read_text().startswith("Fracture energy at t = 2")
    table = read_table("strip-converge/converge.csv")
    assert "peak_force" not in table and min(table["fracture_energy"][:3]) > STRIP_WIDTH
    limit, error = table["fracture_energy"][3:]
    assert abs(limit - STRIP_WIDTH) <= error < 0.2 * STRIP_WIDTH
