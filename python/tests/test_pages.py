"""The result page: the data of its figures, and what a browser makes of it."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import angspec

HENON = Path(__file__).parents[2] / "examples" / "henon.toml"
# Looks at the page from around it.
VIEWER = """<iframe src="page/index.html" width="700" onload="
  const page = this.contentDocument;
  document.querySelector('pre').textContent = JSON.stringify({
    title: page.querySelector('h1').textContent,
    images: Object.fromEntries([...page.images].map(i => [i.getAttribute('src'), i.naturalWidth])),
    links: [...page.links].map(a => a.getAttribute('href')),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  })"></iframe><pre></pre>"""


def drawn(folder, figure, panel, series):
    with (folder / f"{figure}.data.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if (r["panel"], r["series"]) == (panel, series)]
    return np.array([[float(row[key] or 0) for key in "xyz"] for row in rows])


def test_the_figures_show_the_orbit_and_its_bundles(tmp_path):
    # Long enough to be written in several pieces.
    result = angspec.spectrum(HENON, dim=1, steps=100_000, out=tmp_path)
    fast = result.bundles[:, :, 0]
    x, y, angles = drawn(tmp_path, "orbit", "1", "1").T
    assert x[1:] == pytest.approx(1 - 1.4 * x[:-1] ** 2 + y[:-1], abs=1e-14)
    images = np.stack([-2.8 * x * fast[:3000, 0] + fast[:3000, 1], 0.3 * fast[:3000, 0]], axis=1)
    assert np.abs(np.cross(images, fast[1:3001])).max() < 1e-13
    assert np.sin(angles) == pytest.approx(np.abs(np.cross(fast[:3000], fast[1:3001])), abs=1e-14)

    counts = np.histogram(result.bundle_angles[:-1, 0], 45, (0, np.pi / 2))[0]
    assert drawn(tmp_path, "bundle-angles", "1", "1")[1:-1:2, 1] == pytest.approx(counts / 1e5)
    part = result.spectra[1][0]
    assert drawn(tmp_path, "convergence", "1", "1")[-1] == pytest.approx(
        [1e5, part.lower - 2 * part.standard_error, part.lower + 2 * part.standard_error]
    )


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not installed")
def test_a_browser_shows_every_figure_and_keeps_a_name_as_text(tmp_path):
    model = shutil.copy(HENON, tmp_path / "<img src=x>.toml")
    angspec.spectrum(model, dim=1, steps=4000, history=True, out=tmp_path / "page")
    (tmp_path / "viewer.html").write_text(VIEWER)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " no-sandbox" if os.geteuid() == 0 else ""
    command = ["chromium", *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "viewer.html").as_uri()]
    document = subprocess.run(command, capture_output=True, text=True, timeout=300).stdout
    seen = json.loads(html.unescape(re.search(r"<pre>(.+)</pre>", document)[1]))
    assert "<img src=x>.toml" in seen["title"]
    names = ("spectra", "orbit", "convergence", "bundle-angles", "history")
    assert set(seen["images"]) == {f"{name}.svg" for name in names}
    assert min(seen["images"].values()) >= 800
    assert all((tmp_path / "page" / link).exists() for link in seen["links"] if link[0] != "#")
    assert seen["overflow"] == 0
