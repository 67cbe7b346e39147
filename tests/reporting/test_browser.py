"""Reports as headless Chromium lays them out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import ndg

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome on the PATH")
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
MEASURE = """
onload = () => document.body.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, boxes = [...page.querySelectorAll("svg")].map(svg => svg.getBoundingClientRect());
  return {
    title: page.title, text: page.body.innerText, injected: page.querySelectorAll("img, script").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
    overview: (box => box.scrollWidth - box.clientWidth)(page.querySelector("[data-name=overview] .scroll")),
    sideBySide: boxes[0].top == boxes[1].top, narrowest: Math.min(...boxes.map(box => box.width)),
  };
}));
"""


def test_reports_fit_a_desktop_and_a_phone(analysis, large, sweep, awkward, tmp_path):
    pages = [ndg.report(source).html for source in (analysis, sweep, large)]
    frames = (
        f'<iframe width={width} srcdoc="{html.escape(page)}"></iframe>' for page in pages for width in (1200, 375)
    )
    (tmp_path / "frames.html").write_text(f"<meta charset=utf-8><script>{MEASURE}</script>{''.join(frames)}", "utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        BROWSER,
        *FLAGS.split(),
        "--disable-component-update",
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    shown = subprocess.run(
        [*command, "--dump-dom", (tmp_path / "frames.html").as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=180,
    )
    assert shown.returncode == 0, shown.stderr
    views = json.loads(html.unescape(re.search("<body>(.*)</body>", shown.stdout, re.DOTALL)[1]))
    assert [view["sideBySide"] for view in views] == [True, False] * 3
    for view in views:
        assert (view["overflow"], view["fetched"], view["injected"]) == (0, 0, 0) and view["narrowest"] > 300
        assert view["overview"] == 0, "a column of the overview is out of sight"
    for view in views[:4]:
        assert view["title"].startswith(awkward[0]) and all(name in view["text"] for name in awkward[:3])
