"""Finds the files that a Gmsh script reads, where it spells out their names."""
import os
import re
from pathlib import Path

# Comments and other strings match too, so that nothing is found inside them.
READS = re.compile(rb"//[^\r\n]*|/\*.*?(?:\*/|\Z)|"
                   rb"(?:\b(Include|Merge|MergeWithBoundingBox|ShapeFromFile|ListFromFile)[\s(]*)?"
                   rb"(\"[^\"]*\"|'[^']*')", re.S)


def files_read_by(main: Path) -> list[Path]:
    """Other scripts, CAD files, meshes and lists. Each is sought beside the script that names it."""
    found = {os.path.realpath(main): main}
    scripts = [main]
    for script in scripts:
        for command, name in READS.findall(script.read_bytes()):
            path = script.parent / os.fsdecode(name[1:-1])
            if command and os.path.isfile(path) and os.path.realpath(path) not in found:
                found[os.path.realpath(path)] = path
                if command == b"Include" or path.suffix.lower() == ".geo":
                    scripts.append(path)
    return list(found.values())[1:]
