"""Finds the options that a command line gives to cleave, through all the options files that it names."""
import os
import re
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple, Sequence

from .includes import read_by_deck, read_by_script
from .yaml_options import QUOTED, yaml_options

ANY_QUOTED = rf"{QUOTED}|[“„][^“”]*[“”]|‘[^’]*’"
WORD = re.compile(rf"#.*|(?:(?<![^\s,=])(?:{ANY_QUOTED})|[^\s#])+")
NAME = re.compile(r"[-\u2010-\u2015\u2212]{1,2}(?!(?:[xyzt]|pi)\b)([a-z][\w-]*|[a-z]\w*_[\w.-]*)(?:=(.*))?",
                  re.I | re.S)
OPTIONS_FILE = re.compile(r"options[_-]file([_-]yaml)?")
INPUT_FILE = re.compile(rf"mesh|table_.*_file|{OPTIONS_FILE.pattern}")
MOST_NESTING = 16  # cleave's own limit


class Option(NamedTuple):
    name: str  # in lower case, without its dash
    value: str
    base: Path  # what a relative path in the value starts from

    def file(self) -> Path | None:
        """The input file that it names, if it is an option of that kind and the file is there."""
        if not INPUT_FILE.fullmatch(self.name):
            return None
        written = os.path.expanduser(self.value) if self.value.startswith("~/") else self.value
        paths = (self.base / spelling for spelling in (written, written.replace("\\", "/")))
        return next((path for path in paths if os.path.isfile(path)), None)


def _text(data: bytes) -> str:
    if data.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
        text = data.decode("utf-32", errors="replace")
    elif data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = data.decode("utf-16", errors="replace")
    elif b"\0" in data:
        is_little = data[1::2].count(0) > data[::2].count(0)
        text = data.decode("utf-16-le" if is_little else "utf-16-be", errors="replace")
    else:  # each byte that is not UTF-8 counts as Windows-1252
        text = re.sub("[\udc80-\udcff]", lambda odd: bytes([ord(odd[0]) & 0xff]).decode("cp1252", "replace"),
                      data.decode("utf-8", errors="surrogateescape"))
    return re.sub(r"\r\n?", "\n", text.replace("\ufeff", "").removesuffix("\x1a"))


def _pairs(words: Iterable[str]) -> list[tuple[str, str]]:
    """A value runs up to the next name. Each word but the first brings the blanks that stand before it."""
    pairs = []
    for word in words:
        if name := NAME.fullmatch(word.lstrip()):
            pairs.append((name[1], name[2] or ""))
        elif pairs:
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + word)
    return [(name, value.strip().removeprefix("=").strip()) for name, value in pairs]


def _unquoted(value: str) -> str:
    if not re.fullmatch(ANY_QUOTED, value):
        return value
    return value[1:-1].replace(2 * value[0], value[0])


def _line_options(line: str) -> list[tuple[str, str]]:
    words, end = [], 0
    for word in WORD.finditer(line):
        if not word[0].startswith("#"):
            words.append(" " * (word.start() - end) + word[0])
        end = word.end()
    if words and words[-1].strip() == "\\":
        words.pop()
    return [(name, _unquoted(value)) for name, value in _pairs(words)]


def _file_options(option: Option, path: Path) -> list[tuple[str, str]]:
    text = _text(path.read_bytes())
    if (option.name.endswith("yaml") or path.suffix.lower() in (".yaml", ".yml")
            or text.startswith(("---\n", "%YAML"))):
        return yaml_options(text)
    return [pair for line in text.split("\n") for pair in _line_options(line)]


def _expand(pairs: Iterable[tuple[str, str]], base: Path, within: Sequence[str]) -> Iterator[Option]:
    prefixes: list[str] = []
    for name, value in pairs:
        option = Option(name.lower(), value, base)
        if option.name == "prefix_push":
            prefixes.append(value.lower())
        elif option.name == "prefix_pop":
            del prefixes[-1:]
        elif not OPTIONS_FILE.fullmatch(option.name):
            yield option._replace(name="".join(prefixes) + option.name)
        else:
            yield option
            path = option.file()
            if path and (real := os.path.realpath(path)) not in within and len(within) < MOST_NESTING:
                yield from _expand(_file_options(option, path), path.parent, [*within, real])


def given_options(arguments: Sequence[str]) -> list[Option]:
    """Every option, also one that another overrides: those of PETSC_OPTIONS, then those of the arguments."""
    pairs = _line_options(os.environ.get("PETSC_OPTIONS", "")) + _pairs(f" {word}" for word in arguments)
    return list(_expand(pairs, Path(), []))


def named_files(arguments: Sequence[str], follow_scripts: bool = True) -> list[Path]:
    """The options files, meshes with what they read, and load tables, each once. A study's record depends on
    their order."""
    files: list[Path] = []
    from_scripts: list[Path] = []
    for option in given_options(arguments):
        if path := option.file():
            ending = path.suffix.lower() if option.name == "mesh" else ""
            files.append(path)
            if ending == ".inp":
                files += read_by_deck(path)
            elif ending == ".geo" and follow_scripts:
                from_scripts += read_by_script(path)
    return list(dict.fromkeys(Path(os.path.realpath(path)) for path in files + from_scripts))
