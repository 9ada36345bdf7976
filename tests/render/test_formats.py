import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import nbformat
import pytest

import symfort as sf
from symfort.catalogue.course import course
from symfort.figures.drawing import overlap
from symfort.figures.svg import svg
from symfort.formula.notation import PRESETS
from symfort.render.document import Figure, laid_out
from symfort.render.tex import PACKAGES


def complaints_of_tex(folder, source):
    (folder / "notes.tex").write_text(source, "utf-8")
    for _ in range(2):
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "notes.tex"]
        subprocess.run(command, cwd=folder, capture_output=True)
    log = (folder / "notes.log").read_text("latin-1")
    assert "Output written" in log
    return re.findall(r"^!.*|^Overfull.*|.*undefined.*|.*multiply.defined.*", log, re.MULTILINE)


@pytest.mark.tex
@pytest.mark.parametrize(
    ("notation", "language", "format"),
    [
        *((n, lang, "tex") for n, lang in zip(PRESETS, ("it", "en", "es", "sr"), strict=True)),
        ("iec", "es", "beamer"),
    ],
)
def test_course_compiles_cleanly(tmp_path, notation, language, format):
    notes = sf.derive(notation=notation, language=language)
    assert complaints_of_tex(tmp_path, notes.render(format)) == []


@pytest.mark.tex
def test_fragment_compiles_with_the_packages_that_it_lists(tmp_path):
    fragment = sf.derive("fault-lg", "inverse").render("fragment")
    assert PACKAGES in fragment.splitlines()[0]
    page = rf"\documentclass{{article}}\usepackage{{{PACKAGES}}}\begin{{document}}"
    page += fragment + r"See \eqref{symfort:fault-lg:4}.\end{document}"
    assert [line for line in complaints_of_tex(tmp_path, page) if "Overfull" not in line] == []


@pytest.mark.tex
@pytest.mark.parametrize(
    "command",
    ["fault llg --set E=230 --set Z0=j3 --set Zd=j1 --set Zi=j1.1", "transform 1 2@-100 j"],
)
def test_pdf(run, tmp_path, command):
    assert run(*command.split(), "-o", "out.pdf").code == 0
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_pdf_without_tex_says_what_to_install(run, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = run("derive", "inverse", "-o", "out.pdf")
    assert (done.code, list(tmp_path.iterdir())) == (2, [])
    assert "install TeX Live" in done.err


@pytest.mark.parametrize("notation", PRESETS)
def test_labels_overlap_nothing(notation):
    figures = [b for b in laid_out(course(PRESETS[notation])).blocks if isinstance(b, Figure)]
    assert len(figures) > 40
    for figure in figures:
        drawing = figure.drawing
        boxes = [(label.at - label.size / 2, label.at + label.size / 2) for label in drawing.labels]
        assert not any(overlap(*pair) for pair in combinations(boxes, 2)), figure.name
        assert not any(overlap(box, ink) for ink in drawing.obstacles() for box in boxes), (
            figure.name
        )
        assert ElementTree.fromstring(svg(drawing)).tag.endswith("svg")


def test_html_is_self_contained():
    page = sf.derive().render("html")
    assert "<math" in page
    assert not re.search(r"<script|<link|src=|href=\"[^#]|\\[a-z]{3}", page)
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r'id="(.*?)"', page))


def test_notebook_is_valid_and_holds_its_figures():
    notebook = nbformat.reads(sf.derive("fault-lg").render("ipynb"), 4)
    nbformat.validate(notebook)
    assert any(cell.get("attachments") for cell in notebook.cells)


def test_markdown_links_to_figures_that_exist(tmp_path):
    sf.derive("fault-lg").save(tmp_path / "notes.md")
    (link,) = re.findall(r"\]\((.*?)\)", (tmp_path / "notes.md").read_text("utf-8"))
    assert (tmp_path / link).read_text("utf-8").startswith("<svg")


def test_rows_of_a_table_stand_apart_where_they_hold_fractions():
    rows = [row for row in sf.derive("fault-summary").render("tex").splitlines() if " & " in row]
    assert {(r"\frac" in row, r"\addlinespace" in row) for row in rows} == {
        (True, True),
        (False, False),
    }


def test_terminal_shows_no_latex():
    assert "\\" not in sf.derive().render()


def test_steps_set_the_amount_of_working():
    texts = [sf.derive("fault-llg").render(steps=steps) for steps in ("none", "main", "all")]
    assert len(texts[0]) < len(texts[1]) < len(texts[2])
    assert len({len(re.findall(r"\(\d+\)$", text, re.MULTILINE)) for text in texts}) == 1


@pytest.mark.tex
def test_results_that_share_a_line_share_its_number(tmp_path):
    numbers = " ".join(rf"\getrefnumber{{symfort:fault-lg:{k}}}" for k in (1, 2, 3, 4))
    end = r"\end{document}"
    source = sf.derive("fault-lg").render("tex").replace(end, rf"\typeout{{at {numbers}}}{end}")
    assert complaints_of_tex(tmp_path, source) == []
    assert "at 2 2 2 3" in (tmp_path / "notes.log").read_text("latin-1")
