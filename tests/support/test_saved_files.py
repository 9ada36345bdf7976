"""Files as people save them give the same result as clean ones."""

import json

import pytest

from symfort.circuits.examples import example_path

SAVED = {
    "byte order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "non-breaking spaces": lambda text: text.replace(" = ", "\xa0=\xa0").encode(),
    "minus signs": lambda text: text.replace("-0", "−0").encode(),
}
MATHEMATICS = "a = -0.5 + j0.866", "V_b = V_0 + a^2 V_1 + a V_2", "V_c = V_0 + a V_1 + a V_2"
CELL = {"cell_type": "markdown", "source": [f"Réseau ${m}$\n" for m in MATHEMATICS]}
FILES = {
    "a.tex": "".join(f"Réseau % x = 1\n\\[ {m} \\]\n" for m in MATHEMATICS),
    "a.md": "".join(f"Réseau\n\n```math\n{m}\n```\n" for m in MATHEMATICS),
    "a.rst": "".join(f"Réseau\n\n.. math::\n\n   {m}\n\n" for m in MATHEMATICS),
    "a.ipynb": json.dumps({"cells": [CELL]}, indent=1, ensure_ascii=False),
}


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_document_is_read_and_fixed_as_it_was_saved(run, tmp_path, name, how):
    (tmp_path / name).write_bytes(SAVED[how](FILES[name]))
    (report,) = run("check", name, "--fix", "--format", "json").json["files"]
    assert [finding["verdict"] for finding in report["findings"]] == ["proved", "proved", "wrong"]
    mended = FILES[name].replace("a V_1 + a V_2", "a V_1 + a^2 V_2")
    assert (tmp_path / name).read_bytes() == SAVED[how](mended)


@pytest.mark.parametrize("how", SAVED)
def test_study_and_settings(run, tmp_path, how):
    study = example_path("ungrounded").read_text().replace("24+j15", "24-0.5j") + "# Réseau\n"
    found = []
    for save in (str.encode, SAVED[how]):
        (tmp_path / "a.toml").write_bytes(save(study))
        (tmp_path / "symfort.toml").write_bytes(save('# Réseau\nnotation = "iec"\n'))
        found.append(run("study", "a.toml", "--format", "json").json)
    assert found[0] == found[1]
    assert found[0]["order"] == ["(1)", "(2)", "(0)"]


def test_bare_decimal_comma_in_a_study_is_explained(run, tmp_path):
    (tmp_path / "a.toml").write_text("base_mva = 2,5\n")
    assert "a decimal comma needs quotes" in run("study", "a.toml").err
