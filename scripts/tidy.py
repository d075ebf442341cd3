"""Runs clang-tidy on those units that have not passed it before as they are now. scripts/lint calls this.

A pass is kept as an empty file in the user's cache folder. Its name is a hash of all that the verdict depends
on. The checkout's own path is left out of the hash, so that clones in different folders share their passes.
"""
import argparse
import contextlib
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

EXTRA_FLAG = "-Wno-unknown-warning-option"
KEPT_SECONDS = 30 * 24 * 3600  # since a pass was last used


class Passes:
    """The passes that are kept. A folder that cannot be written only costs time."""

    def __init__(self) -> None:
        self.folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "cleave/tidy")

    def has(self, key: str) -> bool:
        return os.path.exists(self.folder / key)

    def keep(self, key: str) -> None:
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / key).touch()

    def prune(self) -> None:
        with contextlib.suppress(OSError):
            for entry in self.folder.iterdir():
                if entry.stat().st_mtime < time.time() - KEPT_SECONDS:
                    entry.unlink(missing_ok=True)


class Tidy:
    """clang-tidy, with a checkout's settings and the compile commands of one of its build folders."""

    def __init__(self, checkout: Path, build: Path) -> None:
        self.checkout, self.build = checkout, build
        self.commands = json.loads((build / "compile_commands.json").read_text())
        program = Path(shutil.which("clang-tidy") or "clang-tidy").resolve()
        # Only the Clang that comes with clang-tidy is sure to read the same headers.
        self.clang = program.with_name("clang++")
        version = subprocess.run([program, "--version"], capture_output=True, check=True).stdout
        self.identity = hashlib.sha256(version + program.read_bytes() + Path(__file__).read_bytes()).digest()

    def without_checkout(self, text: bytes) -> bytes:
        return re.sub(re.escape(os.fsencode(self.checkout)) + rb"(?![\w.-])", b"<checkout>", text)

    def files_read(self, flags: list[str], folder: str) -> list[Path]:
        """The unit and all that it includes, the system's headers too."""
        output = flags.index("-o")
        command = [str(self.clang), *flags[:output], *flags[output + 2:], EXTRA_FLAG, "-M", "-MT", "_"]
        rule = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
        names = re.findall(rb"(?:\\.|[^\s\\])+", rule)[1:]  # A rule for make has a backslash before a space.
        return [Path(folder, os.fsdecode(re.sub(rb"\\(.)", rb"\1", name))) for name in names]

    def key(self, unit: Path) -> str | None:
        """The hash under which a pass of this unit is kept, or None if its inputs cannot be told."""
        commands = [entry for entry in self.commands if Path(entry["file"]) == unit]
        if not commands:
            return None
        parts = [self.identity, (self.checkout / ".clang-tidy").read_bytes()]
        try:
            for entry in commands:
                words = shlex.split(entry["command"])
                parts += [self.without_checkout(os.fsencode(word)) for word in words]
                for file in self.files_read(words[1:], entry["directory"]):
                    content = file.read_bytes()
                    if file.is_relative_to(self.build):  # CMake's unity files include others by full paths.
                        content = self.without_checkout(content)
                    parts += [self.without_checkout(os.fsencode(file)), content]
        except (OSError, subprocess.CalledProcessError):
            return None
        return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

    def passes(self, unit: Path) -> bool:
        """Runs clang-tidy, and prints what it finds."""
        done = subprocess.run(["clang-tidy", "-p", self.build, f"--config-file={self.checkout}/.clang-tidy",
                               "--quiet", f"--extra-arg={EXTRA_FLAG}", unit],
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
        print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout), end="", flush=True)
        return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("checkout", type=Path, help="its full path, as CMake was given it")
    parser.add_argument("build", type=Path, help="the folder of compile_commands.json, within the checkout")
    parser.add_argument("units", type=Path, nargs="+", help="within the checkout")
    arguments = parser.parse_args()
    tidy = Tidy(arguments.checkout, arguments.checkout / arguments.build)
    passes = Passes()

    def check(unit: Path) -> str:
        key = tidy.key(unit)
        if key and passes.has(key):
            passes.keep(key)
            return "unchanged"
        if not tidy.passes(unit):
            return "failed"
        if key and key == tidy.key(unit):  # A file may have been edited in the meantime.
            passes.keep(key)
        return "clean"

    with ThreadPoolExecutor(arguments.jobs) as pool:
        verdicts = list(pool.map(check, [arguments.checkout / unit for unit in arguments.units]))
    passes.prune()
    print(f"{verdicts.count('unchanged')} unchanged since a pass, {verdicts.count('clean')} clean, "
          f"{verdicts.count('failed')} with faults")
    return int("failed" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
