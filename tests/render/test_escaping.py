"""Text from users adds no markup and no command to any output."""

import json
import re

import pytest
from markdown_it import MarkdownIt

import symfort as sf

HOSTILE = "<img src=x>[a](b)\\input{c}$\x1b[31m%&_#**d**"


def assert_inert(format, output):
    assert "\x1b" not in output
    if format == "ipynb":
        output = "\n".join("".join(cell["source"]) for cell in json.loads(output)["cells"])
    if format in ("md", "ipynb"):
        output = MarkdownIt("commonmark").render(output)
    if format in ("md", "ipynb", "html"):
        assert not re.search(r'<img src=x|href="b"|<strong>d', output)
    if format in ("tex", "beamer", "fragment"):
        assert "\\input" not in output


def hostile_study():
    return sf.study(
        {
            "title": HOSTILE,
            "buses": [HOSTILE, "B"],
            "sources": [{"id": HOSTILE, "bus": HOSTILE, "E": 100, "Z1": "j2", "Z0": "j3"}],
            "lines": [{"id": f"{HOSTILE}!", "from": HOSTILE, "to": "B", "Z1": 1, "Z0": 2}],
            "faults": [{"id": HOSTILE, "bus": HOSTILE, "kind": "lg"}],
        }
    )


@pytest.mark.parametrize("format", ["text", "tex", "fragment", "beamer", "md", "html", "ipynb"])
def test_names_in_a_study(format):
    assert_inert(format, hostile_study().render(format))


@pytest.mark.tex
def test_names_in_a_study_compile(tmp_path):
    hostile_study().save(tmp_path / "study.pdf")
    assert (tmp_path / "study.pdf").stat().st_size


@pytest.mark.parametrize("format", ["text", "sarif", "html", "tex", "md"])
def test_file_names_and_formulas_in_a_report(tmp_path, format):
    path = tmp_path / f"{HOSTILE}.md"
    label = r"\text{<img src=x>\input{c}[a](b)}"
    path.write_text(f"$$x_{label} + 1 = x_{label} + 1 + a + a^2 = x_{label} + 2$$ \x1b[31m $2 = 3$")
    report = sf.check(path)
    assert report.errata
    assert_inert(format, report.render(format))
