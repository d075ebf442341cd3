"""Finds the files that an Abaqus input file reads, as cleave does."""
import os
import re
from pathlib import Path

# A keyword that may take its lines from a file, with the lines that a comma carries it on to.
KEYWORD = re.compile(rb"(?:\A(?:\xef\xbb\xbf)?|(?<=[\r\n]))[ \t]*\*[ \t]*(?:include|node|element)[ \t]*"
                     rb"(?:,\s*[a-z](?:\"[^\"\r\n]*\"|[^,\r\n])*)+", re.I)
INPUT = re.compile(rb",\s*input[ \t]*=[ \t]*(?:\"([^\"\r\n]*)\"|([^,\r\n]*))", re.I)


def with_included_files(main: Path) -> list[Path]:
    """Each is sought beside the main file, and then beside the one that names it."""
    files = [main]
    seen = {os.path.realpath(main)}
    for file in files:
        for keyword in KEYWORD.finditer(file.read_bytes()):
            for quoted, bare in INPUT.findall(keyword[0]):
                name = os.fsdecode(quoted or bare.strip()).replace("\\", "/")
                path = next(filter(os.path.isfile, (main.parent / name, file.parent / name)), None)
                if path and os.path.realpath(path) not in seen:
                    seen.add(os.path.realpath(path))
                    files.append(path)
    return files
