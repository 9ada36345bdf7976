"""What a visitor reads is what the product does: the README, the docs, the notebooks, the notes."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from markdown_it import MarkdownIt
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(run, block):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        program, *arguments = shlex.split(command)
        if any(word.endswith(".pdf") for word in arguments) and not shutil.which("pdflatex"):
            arguments = [word.replace(".pdf", ".tex") for word in arguments]
        done = run(*arguments)
        assert program == "symfort"
        assert done.code in (0, 1) or expected, done.err
        assert doctest.OutputChecker().check_output(expected, done.out + done.err, OPTIONS), (
            done.out
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_as_shown(run, tmp_path, page):
    """A fence that names a file, as in `latex chapter.tex`, is saved for the later ones."""
    text, names = page.read_text("utf-8"), {}
    for fence in (token for token in MarkdownIt().parse(text) if token.type == "fence"):
        language, _, file = fence.info.partition(" ")
        if file:
            (tmp_path / file).write_text(fence.content, "utf-8")
        elif language == "console":
            run_console(run, fence.content)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(fence.content, names, page.name, None, 0)
            assert (
                not doctest.DocTestRunner(optionflags=OPTIONS).run(test, clear_globs=False).failed
            )
            names = test.globs
        elif language == "python":
            exec(fence.content, names)
    for target in re.findall(r"(?:`|^)make (\w+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()
    for link in re.findall(r"\]\(([^)#]+)[^)]*\)", text):
        assert (page.parent / link).exists()


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebook_runs(tmp_path, path):
    notebook = nbformat.read(path, 4)
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    assert any("text/markdown" in data or "text/latex" in data for data in shown)
    assert not any(" at 0x" in data.get("text/plain", "") for data in shown if len(data) == 1)


def test_derivations_are_up_to_date(run, tmp_path):
    def files(folder):
        found = (p for p in folder.rglob("[!.]*") if p.is_file())
        return {p.relative_to(folder): p.read_bytes() for p in found}

    for format in ("tex", "md"):
        run("derive", "--all", "--split", "--format", format, "-o", "fresh")
    fresh, stored = files(tmp_path / "fresh"), files(ROOT / "derivations")
    stale = [name for name in fresh.keys() | stored.keys() if fresh.get(name) != stored.get(name)]
    assert not stale, "run 'make derivations'"
