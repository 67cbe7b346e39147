import csv
import html
import json
import re
import shlex
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from markdown_it import MarkdownIt

import ndg
from ndg.reporting.figures import to_image
from ndg.results.tables import printable

INSTANCES = Path(__file__).parents[2] / "instances"


def written(source, path, **options):
    [file] = ndg.report(source, path, **options)
    return file.read_text("utf-8")


def test_the_answer_comes_first_and_nothing_is_fetched(analysis, tmp_path):
    page = written(analysis, tmp_path / "r.html")
    assert page.index("1.923077 (proven)") < page.index("<svg")  # 25 / 13
    for heading in ("The networks", "who would defect", "ε-ABRD", "frontier", "Subsidies", "How to reproduce it"):
        assert re.search(f"<h2>[^<]*{heading}", page)
    tags = " ".join(re.findall("<[^>]*>", page))
    assert not re.search(r"<script|<img|@import|url\((?!#)|(href|src)=\"(?!#|data:)", tags)
    ids = re.findall(r' id="([^"]*)"', tags)
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("question", ["dynamics", "optimum", "equilibria", "frontier", "subsidize", "analyze"])
@pytest.mark.parametrize("name", ["two-links", "no-equilibrium"])
def test_every_result_has_a_report(question, name, tmp_path):
    options = {"alpha": 1, "epsilon": 0, "trace": True} if question == "dynamics" else {"solver": "highs"}
    result = getattr(ndg, question)(ndg.read(INSTANCES / f"{name}.json"), **options)
    result.save(tmp_path / "result.json")
    assert result.headline() in html.unescape(written(tmp_path / "result.json", tmp_path / "r.html"))
    for suffix in ("md", "tex", "csv"):
        assert written(tmp_path / "result.json", tmp_path / f"r.{suffix}") == written(result, tmp_path / f"s.{suffix}")


def test_a_game_in_which_nobody_travels(tmp_path):
    result = ndg.analyze(ndg.Game([("a", "a", 1)], [("a", "a")]), worst=True, frontier=True, subsidies=True)
    assert "There are none." in written(result, tmp_path / "r.html")


def test_an_unproven_result_is_an_interval_and_a_large_one_stays_small(large, tmp_path):
    page = written(large, tmp_path / "r.html")
    assert "not proven" in page and "(proven)" not in page and "best known design" in page
    assert len(page) < 1_000_000
    ndg.report(large, tmp_path / "r.csv", only="payments")
    assert sorted(pd.read_csv(tmp_path / "r.csv")["player"]) == list(range(400))


def test_csv_has_every_digit_and_no_formula(analysis, tmp_path):
    ndg.report(analysis, tmp_path / "r.csv")
    table = pd.read_csv(tmp_path / "r.csv", index_col="profile")
    assert table.loc["best_equilibrium", ["cost", "ratio_lower", "ratio_upper"]].tolist() == pytest.approx(
        [25, 25 / 13, 25 / 13], rel=1e-14
    )
    rows = {
        row["player"]: row
        for row in csv.DictReader(written(analysis, tmp_path / "p.csv", only="payments").splitlines())
    }
    assert [float(rows["'=SUM(A1)"][key]) for key in ("pays in the optimum", "could pay")] == [3.25, 3]


def test_names_survive_markdown(analysis, awkward, tmp_path):
    page = MarkdownIt("commonmark").enable("table").render(written(analysis, tmp_path / "r.md"))
    cells = {html.unescape(cell) for cell in re.findall("<td[^>]*>([^<]*)</td>", page)}
    assert set(map(printable, awkward)) <= cells


def test_names_survive_plots(analysis, sweep, tmp_path):
    for source, only, name in ((analysis, "networks", 1), (analysis, "payments", 2), (sweep, None, 1)):
        texts = list(ElementTree.fromstring(written(source, tmp_path / "r.svg", only=only)).itertext())
        assert [r"$\bad{x$ & 5% #1", "_a|b* [c](d) `e`"][name - 1] in texts


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex and pdftotext")
def test_latex_compiles_with_the_names_intact(analysis, large, sweep, tmp_path):
    for name, source in (("a", analysis), ("b", large), ("c", sweep)):
        ndg.report(source, tmp_path / f"{name}.tex")
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + r"\input{a}\clearpage\input{b}\clearpage\input{c}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper"], cwd=tmp_path, check=True)
    assert r"$\bad{x$ & 5% #1" in subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)


def test_latex_escapes_names(analysis, tmp_path):
    assert r"\$\textbackslash{}bad\{x\$ \& 5\% \#1" in written(analysis, tmp_path / "r.tex", only="payments")


def test_each_figure_in_a_file_of_its_own(cli, analysis, tmp_path):
    analysis.save(tmp_path / "result.json")
    assert cli("report", tmp_path / "result.json", "-o", tmp_path / "fig.pdf", "--each")[0] == 0
    assert {"fig-networks.pdf", "fig-payments.pdf", "fig-frontier.pdf"} <= {file.name for file in tmp_path.iterdir()}
    ndg.report(analysis, tmp_path / "main.pdf")
    assert (tmp_path / "main.pdf").read_bytes() == (tmp_path / "fig-networks.pdf").read_bytes()
    assert ndg.report(analysis, tmp_path / "r.PNG")[0].read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("making", "question"),
    [
        (lambda: ndg.generate("layered", nodes=6, directed=False, seed=4), "analyze"),
        (lambda: ndg.generate("smooth", game=ndg.read("my game.json", top=2), phi=3), "dynamics"),
        (lambda: ndg.read("my game.json", b_scale=2), "frontier"),
        (lambda: ndg.read("my game.json"), "equilibria"),
        (lambda: ndg.read("my game.json"), "optimum"),
        (lambda: ndg.read("my game.json"), "subsidize"),
    ],
)
def test_the_printed_commands_reproduce_the_result(cli, making, question, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ndg.write(ndg.generate("harmonic", players=3), "my game.json")
    options = {"epsilon": 0.5, "order": "random"} if question in ("analyze", "dynamics") else {"solver": "highs"}
    result = getattr(ndg, question)(making(), seed=3, time_limit=None, **options)
    *making_it, last = (shlex.split(line)[1:] for line in re.findall("^ndg .*", written(result, "r.md"), re.MULTILINE))
    assert all(cli(*words)[0] == 0 for words in making_it)
    code, out, err = cli(*last, "--json")
    assert code == 0, err
    again = json.loads(out)
    assert (again["game"]["hash"], again["options"]) == (result.game.content_hash, result.to_dict()["options"])


def test_a_sweeps_report_counts_what_it_does_not_average(sweep, tmp_path):
    ndg.report(sweep, tmp_path / "r.csv")
    prices = pd.read_csv(tmp_path / "r.csv").query("measure == 'price_of_stability'")
    harmonic = [sum(1 / i for i in range(1, n + 1)) / 1.01 for n in (3, 4, 5)]
    assert sorted(set(prices["mean"].dropna())) == pytest.approx(harmonic)
    assert prices.query("part == 'part 2'")[["exact", "unproven"]].to_numpy().tolist() == [[0, 2]]
    text = written(sweep, tmp_path / "r.md")
    assert all(words in text for words in ("2 runs ended without a proof", "2 unproven", "edges is 9", "The lemma"))


def test_a_notebook_gets_the_whole_report(analysis, tmp_path):
    frame = ndg.report(analysis, only="frontier")._repr_html_()
    assert html.unescape(re.fullmatch('<iframe [^>]* srcdoc="([^"]*)"></iframe>', frame)[1]) == written(
        analysis, tmp_path / "r.html", only="frontier"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("result.json -o r.docx", "End it in one of .html"),
        ("result.json -o absent/r.html", "does not exist"),
        ("result.json -o r.svg --only overview", "Choose from networks"),
        ("result.json -o r.svg --only networks --each", "Give one of them"),
        (". -o r.html", "no experiment.json"),
        ("absent.json -o r.html", "absent.json"),
    ],
)
def test_bad_arguments(cli, analysis, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    analysis.save("result.json")
    code, _, err = cli("report", *arguments.split())
    assert code == 2 and message in err and [file.name for file in tmp_path.iterdir()] == ["result.json"]


def test_a_report_cannot_replace_a_sweeps_table(sweep):
    with pytest.raises(ndg.InputError, match="another name"):
        ndg.report(sweep, sweep / "results.csv")


def test_checking_a_path_loads_nothing_heavy():
    code = "import sys, ndg.cli, ndg.reporting; print({'numpy', 'pandas', 'matplotlib', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_equal_profiles_are_drawn_once_and_the_table_follows_the_figure(tmp_path):
    game = ndg.read(INSTANCES / "two-links.json")
    page = written(ndg.analyze(game, worst=True, solver="highs"), tmp_path / "r.html")
    titles = re.findall(r">([A-Z][\w =]*): \d+</text>", page)
    assert titles == ["Optimum = cheapest equilibrium", "Dearest equilibrium"]
    assert "Edges whose load differs" in page and "There are none" not in page


def test_reports_from_two_threads_leave_matplotlibs_settings_alone():
    """The first drawing gives the second the chance to start, and then ends first."""
    first_began, second_began, first_ended = threading.Event(), threading.Event(), threading.Event()

    def first():
        to_image([lambda _: (first_began.set(), second_began.wait(0.5))], (1, 1), "svg")
        first_ended.set()

    def second():
        first_began.wait()
        to_image([lambda _: (second_began.set(), first_ended.wait())], (1, 1), "svg")

    with matplotlib.rc_context({"font.size": 17}), ThreadPoolExecutor(2) as pool:
        before = matplotlib.rcParams.copy()
        for drawing in [pool.submit(first), pool.submit(second)]:
            drawing.result()
        assert matplotlib.rcParams.copy() == before


def test_a_game_that_is_too_large_gets_one_warning(analysis):
    stopped = replace(analysis, stopped="size", notes=("This game is too large for a proof (it has a reason).",))
    assert ndg.report(stopped).html.count("too large for a proof") == 1
