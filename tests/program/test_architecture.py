"""The rules of docs/architecture.md that can be read off the source."""
import graphlib
import re

import pytest
from harness import ROOT

SOURCES = {(path.relative_to(top).parts[0], path): path.read_text(encoding="utf-8")
           for top in (ROOT / "src", ROOT / "include" / "cleave") for path in top.rglob("*.[ch]pp")}


def mentions(pattern, *, outside):
    return sorted(path.name for (folder, path), text in SOURCES.items()
                  if folder != outside and re.search(pattern, text, re.IGNORECASE))


def test_no_folders_include_each_other_in_a_circle():
    graph = {}
    for (folder, _), text in SOURCES.items():
        graph.setdefault(folder, set()).update(set(re.findall(r'#include "cleave/(\w+)/', text)) - {folder})
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("model") < order.index("solver") < order.index("heat") < order.index("run")


def test_only_the_model_knows_the_isotropic_constants():
    assert mentions(r"(\.|::)(lambda|mu)\b|\b(young|poisson|bulk)\(\)", outside="model") == []


@pytest.mark.parametrize("folder, words, allowed", [
    ("heat", r"heat|thermal|temperature", ["coupling_table.cpp"]),
    ("crack_fluid", r"fluid|crack_pressure|crack_volume", ["checkpoint.cpp", "coupling_table.cpp"]),
])
def test_a_coupling_lives_in_its_own_folder(folder, words, allowed):
    """Every checkpoint has the attribute crack_pressure, because its released format says so."""
    assert mentions(words, outside=folder) == allowed
