"""Documents of several files: inputs, main files, and the macros of a configuration."""

import json
from pathlib import Path

import pytest

from symfort.formula.macros import expand
from symfort.formula.tokens import tokenize
from symfort.sources.documents import read_document
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import read_text

DEFINE = r"\newcommand{\z}{7}"
CLASS = r"\documentclass{book}"
USE = r"$x = \z$"
CELL = json.dumps({"cells": [{"cell_type": "markdown", "source": USE}]})

# The first file is the one that is checked. Each project has one formula, which reads x = 7.
PROJECTS = {
    "root comment": {"c/a.tex": f"% !TEX root = ../b.tex\n{USE}", "b.tex": DEFINE + r"\input{c/a}"},
    "main that only names": {"a.tex": f"%!TeX root=b\n{USE}", "b.tex": DEFINE + "$1 = 2$"},
    "subfiles": {
        "c/a.tex": r"\documentclass[../b.tex]{subfiles}\begin{document}" + USE,
        "b.tex": CLASS + DEFINE + r"\subfile{c/a}",
    },
    "nearby main": {
        "c/a.tex": USE,
        "another.tex": CLASS + r"\newcommand{\z}{1}\input{ab}",
        "b.tex": CLASS + r"\input{m}\include{part}\renewcommand{\z}{2}",
        "m.tex": DEFINE + "$1 = 2$",
        "part.tex": r"\input{c/a.tex}",
    },
    "input of a chapter": {
        "c/a.tex": r"\input{d/e}", "d/e.tex": USE, "b.tex": CLASS + DEFINE + r"\input{c/a}",
    },
    "class": {
        "a.tex": r"\documentclass[12pt]{own}" + USE,
        "own.cls": "\\ifx\\a\\b\\endinput\\fi\n\\LoadClass{base}\\def\\x{$1 = 2$}",
        "base.cls": r"\RequirePackage{amsmath,p}", "p.sty": DEFINE + r"\RequirePackage{p}",
    },
    "internals of a class": {
        "a.tex": DEFINE + r"\usepackage{p}" + USE, "p.sty": r"\def\z{\p@x}\def\p@x{\@gobble}",
    },
    "copy of a standard package": {
        "a.tex": DEFINE + r"\usepackage{siunitx}" + USE, "siunitx.sty": r"\def\z{1}",
    },
    "imports": {
        "a.tex": DEFINE + r"\import{c/}{b}", "c/b.tex": r"\subimport*{d}{e}",
        "c/d/e.tex": r"\input{f}", "c/d/f.tex": USE, "f.tex": "$1 = 2$",
    },
    "inputfrom": {
        "a.tex": r"\inputfrom{c/}{m}\includefrom{c}{b}", "c/m.tex": DEFINE, "c/b.tex": USE,
    },
    "if it exists": {
        "a.tex": r"\InputIfFileExists{m}{}{}\InputIfFileExists{no}{}{}"
        r"\IfFileExists{no.tex}{\input{no}}{}" + USE,
        "m.tex": DEFINE,
    },
    "folder in a macro": {"a.tex": r"\def\dir{c}\input{\dir/m}" + USE, "c/m.tex": DEFINE},
    "endinput": {"a.tex": r"\input{m}" + USE, "m.tex": f"\\endinput{DEFINE}\n\\def\\z{{1}}$1=2$"},
    "figures": {"a.tex": DEFINE + r"\input{p.pgf}\begin{figure}\input{no}\end{figure}" + USE},
    "sphinx": {
        "c/a.rst": r":math:`x = \y{7}`",
        "conf.py": "1 / 0\nm = {'y': ['#1', 1]}\nmathjax3_config = {'tex': {'macros': m}}",
    },
    "sphinx by keys": {"a.md": USE, "conf.py": "c['TeX']['Macros'] = dict(z='7')"},
    "preamble": {"a.md": USE, "conf.py": f"latex_elements = {{'preamble': r'{DEFINE}' + x}}"},
    "sphinx file": {"a.md": USE, "conf.py": "with open('m.tex') as f: pass", "m.tex": DEFINE},
    "jupyter book": {
        "c/a.ipynb": CELL,
        "_config.yml": "sphinx:\n config:\n  mathjax3_config:\n   tex:\n    macros:\n     z: 7",
    },
    "myst": {"a.md": USE, "myst.yml": "project:\n  math:\n    '\\z': {macro: '7'}"},
    "front matter": {"a.md": f"---\nmath:\n  '\\z': '7'\n---\n{USE}"},
    "front matter with CR": {"a.md": f"---\rmath:\r  '\\z': '7'\r---\r{USE}"},
    "class in the preamble's file": {
        "a.tex": USE, "b.tex": r"\input{p}\begin{document}\input{a}", "p.tex": CLASS + DEFINE,
    },
    "quarto": {
        "c/a.qmd": USE, "_quarto.yml": "format:\n pdf:\n  include-in-header: m.tex",
        "m.tex": DEFINE,
    },
    "quarto script": {
        "a.qmd": USE, "_quarto.yml": "include-in-header:\n - file: m.html",
        "m.html": '<script>MathJax = {tex: {macros: {y: ["{#1}", 1], z: "7"}}}</script>',
    },
    "quarto include": {"a.qmd": "{{< include _m.qmd >}}\n" + USE, "_m.qmd": f"$${DEFINE}$$"},
    "pandoc": {"a.Rmd": f"{DEFINE}\n\n{USE}"},
}  # fmt: skip


@pytest.fixture
def read(tmp_path, monkeypatch):
    def project(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        first = Path(next(iter(files)))
        return read_document(first, read_text(first), False)

    monkeypatch.chdir(tmp_path)
    return project


def formulas(document):
    tokens = (
        expand(tokenize(p.source.masked[p.start : p.end]), p.macros) for p in document.passages
    )
    return ["".join(token.text for token in formula) for formula in tokens]


@pytest.mark.parametrize("name", PROJECTS)
def test_macro_is_found(read, name):
    document = read(PROJECTS[name])
    assert (formulas(document), document.omissions) == (["x=7"], ())


def test_main_file_gives_macros_and_is_not_checked(read):
    document = read(PROJECTS["nearby main"])
    assert list(document.files) == ["c/a.tex"]
    assert document.consulted == {"b.tex", "m.tex", "part.tex"}


def test_chapter_cannot_name_a_file_outside_that_does_not_input_it(read):
    document = read({"c/a.tex": f"% !TEX root = ../b.tex\n{USE}", "b.tex": CLASS + DEFINE})
    assert formulas(document) == [r"x=\z"]
    assert "lies outside" in document.omissions[0].reason


def test_search_ends_at_the_repository(read):
    files = {"c/a.tex": USE, "c/.git/HEAD": "", "b.tex": CLASS + DEFINE + r"\input{c/a}"}
    assert formulas(read(files)) == [r"x=\z"]


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({"a.tex": "\n\\input{lost}"}, ("a.tex", 2), "'lost' is missing"),
        ({"a.tex": r"\def\ch#1{\input{#1}}\ch{lost}"}, ("a.tex", 1), "'lost' is missing"),
        ({"a.tex": "% !TEX root = lost.tex"}, ("a.tex", 1), "lost.tex is missing"),
        ({"a.md": "", "conf.py": "\nmacros = = 1"}, ("conf.py", 2), "invalid syntax"),
        ({"a.md": "---\na: 1\nmacros: b: c\n---\n"}, ("a.md", 3), "macros were not read"),
    ],
)
def test_what_is_not_read_is_named_and_is_no_formula(read, files, place, words):
    document = read(files)
    (omission,) = document.omissions
    assert (Path(omission.path).name, omission.line) == place
    assert words in omission.reason
    assert not document.passages


def test_limit_counts_inputs_and_not_outputs(read, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 100)
    with pytest.raises(InputError, match="chapters one by one"):
        read({"a.tex": r"\input{b}\input{b}", "b.tex": "x" * 45})
    cells = [
        {"cell_type": "code", "source": "", "outputs": ["x" * 200]},
        *json.loads(CELL)["cells"],
    ]
    assert len(read({"a.ipynb": json.dumps({"cells": cells})}).passages) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\section{" * 600, "600 of its braces"),
        ("".join(rf"\def\{name}{{1}}" for name in "abcd"), "limit of 3 macros"),
    ],
)
def test_what_would_take_quadratic_time_is_refused(read, monkeypatch, text, words):
    monkeypatch.setattr(limits, "MACROS", 3)
    with pytest.raises(InputError, match=words):
        read({"a.tex": text})
