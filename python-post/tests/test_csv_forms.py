"""The cases in tests/input/csv_forms.txt, which cleave must pass too."""
import numpy as np
import pytest
from harness import ROOT

from cleave_post import InputError, load_experiment
from cleave_post.results.csv_form import find_separator

SEPARATORS = {"semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "comma": ",", "none": None}
REFUSALS = {"unclear": "or a thousands separator", "mixed": "Use one throughout", "empty": "no two columns"}


def shared_forms():
    for block in (ROOT / "tests/input/csv_forms.txt").read_text().split("\n== ")[1:]:
        header, text = block.split("\n", 1)
        title, separator, outcome = header.split(" | ")
        yield pytest.param(text.replace(r"\t", "\t"), SEPARATORS[separator], outcome, id=title)


@pytest.mark.parametrize("text, separator, outcome", list(shared_forms()))
def test_forms_are_read_as_the_solver_reads_them(tmp_path, text, separator, outcome):
    assert find_separator(text) == separator
    (tmp_path / "f.csv").write_text(text)
    if outcome in REFUSALS:
        with pytest.raises(InputError, match=REFUSALS[outcome]):
            load_experiment(tmp_path / "f.csv")
    else:
        curve = load_experiment(tmp_path / "f.csv")
        numbers = np.column_stack([curve.displacement, curve.force]).ravel()
        assert numbers.tolist() == [float(word) for word in outcome.split()]


def test_the_form_is_found_below_any_number_of_titles():
    assert find_separator("a title, or so\n" * 2500 + "0;0\n1;1,5\n") == ";"
