"""The drawing of a worst case."""

import re
import shutil
import subprocess

import numpy as np
import pytest

import ndg
from locations import ROOT
from ndg.reporting.tikz import to_tikz
from ndg.reporting.worst_case_layout import clear_positions

RESULT = ROOT / "tests" / "worst" / "result-1.json"
NAME = "a_1 $&%#}\n\\input{x};"
AWKWARD = ndg.Game(
    [
        ndg.Edge(NAME, "t", "1/3", 2),
        ndg.Edge("t", NAME, terms=[(1e20, 0.5)]),
        ndg.Edge(NAME, "t", points=[(1, 0), (2, 3.5)]),
        ndg.Edge("t", "t", 0),
    ],
    [(NAME, "t", 1, NAME)],
)


def drawing(game):
    return to_tikz(game, clear_positions(game), ndg.Profile(game, [[0]]), ndg.Profile(game, [[2]]))


def test_costs_are_exact_and_names_stay_text():
    picture = drawing(AWKWARD)
    assert re.findall(r"pos=[\d.]+\] \{\$(.*)\$\}", picture) == [
        r"2x + \frac{1}{3}",
        r"1 \cdot 10^{20}x^{0.5}",
        r"\mathrm{line}(1, 0)(2, 3.5)",
        "0",
    ]
    assert r"{a\_1 \$\&\%\#\}\textbackslash{}n\textbackslash{}input\{x\};}" in picture and r"\input" not in picture
    assert re.findall(r"draw\[(\w+)\] \(n\d\) (\S+(?: \S+\])?) ", picture) == [
        ("optimum", "to[bend left=-36]"),
        ("link", "to[bend left=-36]"),
        ("link", "to"),
        ("equilibrium", "to[bend left=36]"),
        ("link", "to[loop above]"),
    ]


def test_a_report_has_the_drawing_in_each_format(tmp_path):
    costs = [f"{cost:.0f}" for cost in ndg.read_result(RESULT).game.fixed_cost]
    for ending, label in (("tikz", "{{${}$}}"), ("tex", "{{${}$}}"), ("svg", ">{}<"), ("html", ">{}<")):
        [path] = ndg.report(RESULT, tmp_path / f"game.{ending}")
        assert all(label.format(cost) in path.read_text("utf-8") for cost in costs), ending


def test_other_results_have_no_tikz(tmp_path):
    with pytest.raises(ndg.InputError, match="worst-case"):
        ndg.report(ndg.dynamics(AWKWARD.replace(terms=None, points=None)), tmp_path / "game.tikz")


def test_a_wheel_is_laid_out_with_its_hub_in_the_middle():
    rim = [(1, 3), (3, 2), (2, 4), (4, 5), (5, 1)]
    wheel = ndg.Game([(*ends, 1) for ends in [*rim, *((0, node) for node in range(1, 6))]], [(1, 3)], directed=False)
    places = clear_positions(wheel)
    lengths = np.linalg.norm(places[wheel.tail] - places[wheel.head], axis=1)
    assert lengths == pytest.approx([2 * np.sin(np.pi / 5)] * 5 + [1] * 5)


def test_latex_takes_the_drawings(tmp_path):
    if not shutil.which("pdflatex") or subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("pdflatex with TikZ is not installed")
    ndg.report(RESULT, tmp_path / "report.tex")
    body = (tmp_path / "report.tex").read_text("utf-8") + drawing(AWKWARD)
    head = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable,tikz}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{head}\n{body}\n\\end{{document}}\n", "utf-8")
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-2000:]
