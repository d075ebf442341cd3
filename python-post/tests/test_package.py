"""The shape of the package."""
import re
import subprocess
import sys

import pytest
from harness import ROOT

import cleave_post

PACKAGE = ROOT / "python-post/cleave_post"


@pytest.mark.parametrize("folder, later", [("results", "figures|runs|cli|arguments"),
                                           ("figures", "runs|cli|arguments")])
def test_imports_go_one_way(folder, later):
    for module in (PACKAGE / folder).glob("*.py"):
        assert not re.search(rf"from \.\.( import )?({later})\b", module.read_text("utf-8")), module


def test_reading_results_and_parsing_the_command_line_need_no_matplotlib():
    script = "import sys, cleave_post.cli; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], cwd=PACKAGE.parent, check=True)


def test_the_modules_that_drawing_scripts_import_are_still_found_at_the_top():
    from cleave_post import crack, figures, geometry, section, style

    assert [crack, geometry, section, style] == [figures.crack, figures.geometry, figures.section,
                                                 figures.style]
    assert not hasattr(cleave_post, "nothing")
