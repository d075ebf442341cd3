"""A progress bar that stays on the last line of a terminal, and is not written to log files."""
import shutil
import sys
import time


def clock(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


class ProgressBar:
    WIDTH = 24

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.visible = sys.stderr.isatty()

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("")

    def _draw(self, text: str) -> None:
        if self.visible:
            print(f"\r{text[:shutil.get_terminal_size().columns - 1]}\x1b[K", end="", file=sys.stderr,
                  flush=True)

    def show(self, fraction: float, text: str) -> None:
        filled = "#" * int(fraction * self.WIDTH)
        elapsed = clock(time.monotonic() - self.start)
        self._draw(f"[{filled:.<{self.WIDTH}}] {int(100 * fraction):3d} %  {text}  {elapsed}")

    def say(self, line: str) -> None:
        self._draw("")
        print(line, flush=True)
