"""Opens the report in Chromium or Chrome: the one that CLEAVE_BROWSER names, or one on the PATH."""
import html
import json
import os
import re
import shutil
import subprocess

import pytest

from cleave_post.cli import main

NAMES = [os.environ.get("CLEAVE_BROWSER", ""), "chromium", "chromium-browser", "google-chrome"]
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)
QUIET = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server""".split()
# It shows the report as it is, on a desk and on a phone, and writes down what the browser made of it.
FRAMES = """<!DOCTYPE html>
<iframe src="report.html" width=1280></iframe><iframe src="report.html" width=400></iframe>
<pre id=seen></pre><script>
onload = () => seen.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, options = page.querySelector("details pre");
  const folded = page.querySelector("details").offsetHeight;
  page.querySelector("summary").click();
  return {heading: page.querySelector("h1").innerText,
          status: page.querySelector(".status:last-of-type").innerText,
          options: options.innerText, unfolded: page.querySelector("details").offsetHeight - folded,
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
          links: page.querySelectorAll("[href], [src]:not([src^='data:']), script").length,
          images: [...page.images].map(image => ({alt: image.alt, pixels: image.naturalWidth,
                                                  ...image.getBoundingClientRect().toJSON()}))};
}));
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="found no Chromium or Chrome; CLEAVE_BROWSER can name one")
def test_the_report_shows_in_a_browser(plate, tmp_path):
    folder = shutil.copytree(plate, tmp_path / "<script>φ & 'co'")
    alone = tmp_path / "alone"
    alone.mkdir()
    assert main(["report", str(folder)]) == 0
    shutil.copy(folder / "report.html", alone)
    (alone / "frames.html").write_text(FRAMES)
    done = subprocess.run(
        [BROWSER, *QUIET, "--host-resolver-rules=MAP * ~NOTFOUND", *["--no-sandbox"] * (os.geteuid() == 0),
         f"--user-data-dir={tmp_path / 'profile'}", "--allow-file-access-from-files", "--dump-dom",
         (alone / "frames.html").as_uri()], capture_output=True, encoding="utf-8", errors="replace",
        timeout=300)
    written = re.search(r'<pre id="seen">(.+?)</pre>', done.stdout)
    assert written, done.stderr
    desk, phone = json.loads(html.unescape(written[1]))
    for seen in (desk, phone):
        assert seen["heading"] == folder.name and seen["status"].startswith("Finished. 6 steps converged")
        assert "x<1e-9" in seen["options"] and seen["unfolded"] > 100
        assert (seen["overflow"], seen["links"], len(seen["images"])) == (0, 0, 6)
        assert all(each["alt"] and each["pixels"] > 800 and each["width"] > 300 for each in seen["images"])
    crack, load = desk["images"][1:3]
    assert crack["right"] <= load["left"] and crack["top"] < load["bottom"]
    crack, load = phone["images"][1:3]
    assert crack["bottom"] <= load["top"]
