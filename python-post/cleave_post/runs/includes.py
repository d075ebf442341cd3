"""Finds the files that an Abaqus input file or a Gmsh script reads."""
import os
import re
from pathlib import Path
from typing import Callable, Iterator

# A keyword that may take its lines from a file, with the lines that a comma carries it on to.
KEYWORD = re.compile(rb"(?:\A(?:\xef\xbb\xbf)?|(?<=[\r\n]))[ \t]*\*[ \t]*(?:include|node|element)[ \t]*"
                     rb"(?:,\s*[a-z](?:\"[^\"\r\n]*\"|[^,\r\n])*)+", re.I)
INPUT = re.compile(rb",\s*input[ \t]*=[ \t]*(?:\"([^\"\r\n]*)\"|([^,\r\n]*))", re.I)
# Comments and other strings match too, so that nothing is found inside them.
READS = re.compile(rb"//[^\r\n]*|/\*.*?(?:\*/|\Z)|"
                   rb"(?:\b(Include|Merge|MergeWithBoundingBox|ShapeFromFile|ListFromFile)[\s(]*)?"
                   rb"(\"[^\"]*\"|'[^']*')", re.S)

Named = Iterator[tuple[Path, bool]]  # files, each with whether it can name others


def _walk(main: Path, named_in: Callable[[Path], Named]) -> list[Path]:
    found = {os.path.realpath(main): main}
    readers = [main]
    for reader in readers:
        for path, names_others in named_in(reader):
            if os.path.isfile(path) and os.path.realpath(path) not in found:
                found[os.path.realpath(path)] = path
                if names_others:
                    readers.append(path)
    return list(found.values())[1:]


def read_by_deck(main: Path) -> list[Path]:
    """Each is sought beside the main file, and then beside the one that names it, as cleave does."""
    def named_in(deck: Path) -> Named:
        for keyword in KEYWORD.finditer(deck.read_bytes()):
            for quoted, bare in INPUT.findall(keyword[0]):
                name = os.fsdecode(quoted or bare.strip()).replace("\\", "/")
                yield (main if os.path.isfile(main.parent / name) else deck).parent / name, True

    return _walk(main, named_in)


def read_by_script(main: Path) -> list[Path]:
    """Other scripts, CAD files, meshes and lists, where their names are spelt out. Each is sought beside the
    script that names it."""
    def named_in(script: Path) -> Named:
        for command, name in READS.findall(script.read_bytes()):
            if command:
                path = script.parent / os.fsdecode(name[1:-1])
                yield path, command == b"Include" or path.suffix.lower() == ".geo"

    return _walk(main, named_in)
