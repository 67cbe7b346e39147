"""The examples in the docs and in the docstrings run, and say what the program says."""

import doctest
import re
import shlex
import shutil
import sys

import pytest

import ndg
from locations import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: title=\"([^\"]+)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_doctest(text, namespace, name):
    test = doctest.DocTestParser().get_doctest(text, namespace, name, name, 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
    namespace.update(test.globs)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(python|console)", page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, cli, tmp_path, monkeypatch):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("COLUMNS", "80")
    namespace = {}
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (tmp_path / title).write_text(text, "utf-8")
        elif language == "python":
            run_doctest(text, namespace, page.name) if ">>>" in text else exec(text, namespace)
        elif language == "console":
            for command, expected in re.findall(r"^\$ ndg (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                code, out, err = cli(*shlex.split(command))
                assert code == 0 or expected, err
                shown = err if code else out
                assert not expected or doctest.OutputChecker().check_output(expected, shown, FLAGS), shown


def test_docstring_examples():
    examples = [value for value in (getattr(ndg, name) for name in ndg.__all__) if ">>>" in (value.__doc__ or "")]
    assert len(examples) >= 9
    for value in examples:
        run_doctest(value.__doc__, dict(vars(sys.modules[value.__module__])), value.__name__)


def test_links_lead_somewhere():
    for page in (*PAGES, ROOT / "instances" / "README.md", ROOT / "reports" / "README.md"):
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
                    page.name,
                    anchor,
                )
