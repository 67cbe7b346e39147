import errno
import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest

import ndg
from ndg.experiments import measures
from ndg.experiments.spec import load_spec


def test_each_row_is_what_the_library_gives_for_its_settings(serial):
    table = pd.read_csv(serial / "results.csv")
    assert len(table) == 24 and set(table["status"]) == {"ok"} and table["game_hash"].nunique() == 12
    assert set(table.groupby("game_hash")["exact_seconds"].nunique()) == {1}  # each game is searched once
    for row in table[table["repetition"] == 2].itertuples():
        source = {"game": ndg.generate("harmonic", players=4)}
        source = {"nodes": 9, "players": 4, "costs": "length"} if row.family == "grid" else source
        game = ndg.generate("smooth" if "game" in source else "grid", **source, phi=row.phi, perturb="b", seed=row.seed)
        run = ndg.dynamics(game, row.alpha, start="random", order="random", seed=row.seed).dynamics
        assert (row.moves, row.dynamics_cost, row.alpha_reached) == pytest.approx(
            (run.moves, run.cost, run.alpha), rel=1e-14
        )
        assert row.empirical_ratio == pytest.approx(run.cost / row.optimum_cost)
        assert row.optimum_cost <= row.best_equilibrium_cost * (1 + 1e-7)


def test_known_answers_failures_and_unproven_runs(cli, tmp_path):
    (tmp_path / "spec.toml").write_text("""
        measures = ["stability", "anarchy", "subsidies"]
        [[part]]
        name = "=1+1"
        family = ["harmonic", "two-links"]
        players = 4
        [[part]]
        family = "random"
        nodes = 3
        edges = 9
        [[part]]
        family = "grid"
        players = 12
        costs = "length"
        phi = 10
        perturb = "b"
        time_limit = 0
        measures = ["dynamics", "stability"]
    """)
    code, out, err = cli("experiment", tmp_path / "spec.toml", "-o", tmp_path / "out", "--workers", 1)
    assert code == 0 and "4 runs: 2 finished, 1 not proven, 1 failed" in out and "edges is 9" in err
    harmonic, links, failed, unproven = pd.read_csv(tmp_path / "out" / "results.csv").itertuples()
    assert harmonic.part == "'=1+1"
    assert harmonic.price_of_stability == pytest.approx(25 / 12 / 1.01)
    assert harmonic.subsidy_share == pytest.approx(0.01 / 1.01)
    assert (links.price_of_stability, links.price_of_anarchy) == (1, 4)
    assert failed.status == "failed" and "edges is 9" in failed.error
    assert unproven.status == "unproven" and pd.isna(unproven.price_of_stability) and pd.isna(unproven.empirical_ratio)
    assert 1 <= unproven.price_of_stability_lower < unproven.price_of_stability_upper

    stored = (tmp_path / "out" / "runs.jsonl").read_text()
    runs = json.loads(cli("experiment", tmp_path / "spec.toml", "-o", tmp_path / "out", "--json")[1])["runs"]
    assert [run["status"] for run in runs] == ["ok", "ok", "failed", "unproven"] and runs[3][
        "price_of_stability"
    ] is None
    assert (tmp_path / "out" / "runs.jsonl").read_text() == stored
    seen = []
    ndg.experiment(tmp_path / "spec.toml", tmp_path / "out", retry=True, progress=lambda *now: seen.append(now))
    assert seen == [(3, 4), (4, 4)]


@pytest.fixture
def done(serial, tmp_path):
    return Path(shutil.copytree(serial, tmp_path / "out"))


def test_a_changed_spec_is_noticed_and_can_be_adopted(cli, spec, done):
    text = spec.read_text()
    spec.write_text(f'# a comment changes nothing\nname = "new"\n{text}')
    before = ndg.experiment(spec, done)

    spec.write_text(text.replace("[4, 20]", "[4, 30]"))
    code, _, err = cli("experiment", spec, "-o", done)
    assert code == 2 and "phi was [4.0, 20.0] and is [4.0, 30.0]" in err and "--update" in err
    after = ndg.experiment(spec, done, update=True, workers=1)
    assert set(after["phi"]) == {4, 30}
    pd.testing.assert_frame_equal(after[after["phi"] == 4], before[before["phi"] == 4])  # even the timings

    ndg.write(ndg.generate("harmonic", players=5), spec.parent / "harmonic.json")
    with pytest.raises(ndg.InputError, match=r"the content of harmonic\.json"):
        ndg.experiment(spec, done)


@pytest.mark.parametrize(
    ("file", "content", "message"),
    [
        ("experiment.json", '{"format_version": 2}', "Upgrade ndg"),
        ("experiment.json", "[]", "damaged"),
        ("runs.jsonl", "[1]\n", "runs.jsonl, line 1"),
        ("runs.jsonl", None, "no runs.jsonl to resume from"),
    ],
)
def test_a_damaged_folder_is_left_alone(cli, spec, done, file, content, message):
    table = (done / "results.csv").read_text()
    (done / file).unlink() if content is None else (done / file).write_text(content)
    code, _, err = cli("experiment", spec, "-o", done)
    assert code == 2 and message in err and (done / "results.csv").read_text() == table


def test_two_sweeps_cannot_share_a_folder(spec, done):
    with pytest.raises(ndg.InputError, match="another sweep"):
        ndg.experiment(spec, done, progress=lambda *_: ndg.experiment(spec, done))


def test_a_missing_solver_stops_the_sweep_before_it_starts(cli, tmp_path):
    (tmp_path / "spec.toml").write_text('family = "grid"\nsolver = "hihgs"')
    code, _, err = cli("experiment", tmp_path / "spec.toml", "-o", tmp_path / "out")
    assert code == 3 and "hihgs" in err and not (tmp_path / "out").exists()


def test_a_folder_of_format_version_1_still_resumes_and_reports(tmp_path):
    sample = Path(shutil.copytree(Path(__file__).parent / "version-1", tmp_path / "sample"))
    table, seen = (sample / "results.csv").read_text(), []
    ndg.experiment(sample / "spec.toml", sample, progress=lambda *now: seen.append(now))
    assert seen == [(5, 5)] and (sample / "results.csv").read_text() == table
    ndg.report(sample, tmp_path / "report.md")
    assert "1 failed" in (tmp_path / "report.md").read_text()


def test_a_resumed_sweep_says_how_many_runs_it_kept(cli, spec, done):
    assert "kept 24 of 24 runs, with 0 to go" in cli("experiment", spec, "-o", done)[2]
    assert cli("experiment", spec, "-o", done, "--quiet")[2] == ""


def test_a_table_that_is_held_open_stops_nothing(cli, spec, done, monkeypatch, assert_same_as_serial):
    """Windows refuses to replace a file that a spreadsheet has open."""
    replace = os.replace

    def refuse(source, target):
        if Path(target).name == "results.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    journal = done / "runs.jsonl"
    journal.write_text("".join(journal.read_text().splitlines(keepends=True)[:-2]))
    with monkeypatch.context() as windows:
        windows.setattr(os, "replace", refuse)
        code, out, err = cli("experiment", spec, "-o", done, "--workers", 1)
    assert code == 0 and "results.new.csv" in out and "kept 22 of 24" in err and "cannot be replaced" in err
    assert len(pd.read_csv(done / "results.new.csv")) == 24
    assert cli("experiment", spec, "-o", done)[0] == 0 and not (done / "results.new.csv").exists()
    assert_same_as_serial(done)


@pytest.mark.parametrize(
    ("game", "arguments"),
    [("g.csv", ["--report", "g.csv"]), ("g.csv", ["--report", "g_players.csv"]), ("out/lemma.csv", [])],
)
def test_no_output_replaces_an_input(cli, tmp_path, monkeypatch, game, arguments):
    monkeypatch.chdir(tmp_path)
    Path("out").mkdir()
    files = {file: file.read_bytes() for file in ndg.write(ndg.generate("harmonic"), game)}
    Path("spec.toml").write_text(f'game = "{game}"\n[lemma]')
    code, _, err = cli("experiment", "spec.toml", "-o", "out", *arguments)
    assert code == 2 and "also an input" in err and not Path("out/runs.jsonl").exists()
    assert all(file.read_bytes() == content for file, content in files.items())


def test_curved_games_get_their_own_alpha_and_none_of_the_papers_bounds(tmp_path):
    stepped = ndg.Game([ndg.Edge("s", "t", 0, points=[(1, 1), (2, 6)]), ("s", "t", 4)], [("s", "t")] * 2)
    parts = [{"family": "grid", "nodes": 6, "power": [1, 3]}, {"family": "pigou"}, {"game": stepped}]
    spec = {"part": parts, "measures": ["dynamics", "anarchy", "subsidies"], "solver": "highs"}
    table = ndg.experiment(spec, tmp_path, workers=1)
    assert table["status"].tolist() == ["ok"] * 4
    assert table["alpha"].tolist() == ["auto"] * 4
    assert table["tight_alpha"].notna().tolist() == [True, True, True, False]
    assert list(table["target_alpha"] / 1.01) == pytest.approx([table["paper_alpha"][0], table["tight_alpha"][1], 1, 1])
    assert table[["paper_alpha", "move_bound", "smoothed_move_bound"]][1:].isna().all(axis=None)
    assert table["price_of_anarchy"][2] == pytest.approx(4 / 3)
    assert "pigou" in ndg.report(tmp_path, tmp_path / "report.html")[0].read_text()


def test_the_command_sets_the_power_and_the_threads(cli, tmp_path):
    ndg.write(ndg.Game([("s", "t", 1, 2)], [("s", "t", 3)]), tmp_path / "g.json")
    (tmp_path / "spec.toml").write_text('game = "g.json"\nmeasures = "optimum"')
    out = cli("experiment", tmp_path / "spec.toml", "-o", tmp_path / "out", "--power", 2, "--threads", 2, "--json")[1]
    assert [(run["power"], run["optimum_cost"]) for run in json.loads(out)["runs"]] == [(2, 19)]
    code, _, err = cli("experiment", tmp_path / "spec.toml", "-o", tmp_path / "out", "--power", 2)
    assert code == 2 and "threads was 2 and is not set" in err


@pytest.mark.parametrize(("setting", "threads"), [({}, 1), ({"threads": 3}, 3)])
def test_a_run_has_one_thread_by_default(monkeypatch, setting, threads):
    seen = []
    for name in ("analyze", "dynamics"):
        question = getattr(ndg, name)
        monkeypatch.setattr(measures, name, lambda *a, ask=question, **k: seen.append(k.get("threads")) or ask(*a, **k))
    assert measures.run_task(load_spec({"family": "two-links"} | setting).tasks[0])["status"] == "ok"
    assert seen[-2:] == [threads, threads]
