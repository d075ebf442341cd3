"""An HTML page that needs no other file."""
import base64
from html import escape
from pathlib import Path
from typing import Sequence

STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222; max-width: 1200px; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.6em; margin-bottom: .4em; overflow-wrap: anywhere }
.status { padding: .6em 1em; border-left: 5px solid #009e73; background: #eef8f4; white-space: pre-wrap }
.status.alert { border-color: #d55e00; background: #fdf1e8 }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(16em, 1fr)); gap: .8em 1.5em }
dt { font-size: .85em; color: #555 }
dd { margin: 0; overflow-wrap: anywhere }
.figures { display: flex; flex-wrap: wrap; align-items: center; margin: 2em 0; gap: 1.5em 2% }
img { width: 49% }
img.wide { width: 100% }
@media (max-width: 760px) { img { width: 100% } }
pre { background: #f5f5f5; padding: 1em; overflow-x: auto }
summary { cursor: pointer }
"""


def image(path: Path, description: str, wide: bool) -> str:
    data = base64.b64encode(path.read_bytes()).decode()
    return (f'<img class="{"wide" if wide else ""}" alt="{escape(description)}" '
            f'src="data:image/{path.suffix[1:]};base64,{data}">')


def page(title: str, status: str, alert: bool, facts: dict[str, str], images: Sequence[str],
         listings: dict[str, str], warnings: Sequence[tuple[str, str]] = ()) -> str:
    """Returns the text of the page. Each warning consists of a heading and a text."""
    doubts = "".join(f'<p class="status alert"><b>{escape(heading)}</b> {escape(text)}</p>\n'
                     for heading, text in warnings)
    listed = "\n".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>"
                       for name, value in facts.items())
    details = "\n".join(f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>"
                        for name, text in listings.items() if text)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)} - cleave</title>
<style>{STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
{doubts}<p class="status{" alert" if alert else ""}">{escape(status)}</p>
<dl>
{listed}
</dl>
<div class="figures">{"".join(images)}</div>
{details}
</body>
</html>
"""
