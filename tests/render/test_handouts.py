"""One document from many parts, the three faces of an exercise, and a lecturer's own dress."""

import json
import re
import subprocess

import pytest
from matplotlib.figure import Figure

import symfort as sf

FORMATS = ("text", "tex", "fragment", "beamer", "md", "html", "ipynb", "json")
DATA = {"E": 230, "Z0": "j3", "Zd": "j1", "Zi": "j1"}


def own(title="A load"):
    d = sf.Derivation(title)
    d.transform("I_d").substitute(*d.assume_all("I_2 = I_3 = 0")).simplify().result()
    return d


@pytest.fixture(scope="module")
def mixed():
    plot = sf.plot(sf.Phases(1, "j", -1), ax=Figure().subplots())
    fault = sf.fault("lg", **DATA)
    parts = ["First words.", own(), sf.derive("fault-ll"), own(), (plot, "A plot of $V$."), fault]
    parts += ["# Homework\nBy Friday.", fault.part("question"), sf.study("radial")]
    return sf.handout(*parts, sf.Phases(3, 0, 0), title="Week 5", author="A. N. Author")


@pytest.mark.parametrize("format", FORMATS)
def test_parts_stand_in_their_order(mixed, format):
    marks = ["A load", "Two phases together", "Line-to-ground", "Homework", "From phases to"]
    page = mixed.render(format)
    assert sorted(marks, key=page.index) == marks
    assert ("A. N. Author" in page) == (format not in ("fragment", "json"))


def test_one_run_of_numbers_and_distinct_labels(mixed):
    text = mixed.render()
    for pattern in (r"   \((\d+)\)$", r"^\[Figure (\d+)", r"^Table (\d+)", r"^(\d+) .*\n═"):
        numbers = list(map(int, re.findall(pattern, text, re.MULTILINE)))
        assert numbers[1:] and numbers == list(range(1, len(numbers) + 1))
    labels = re.findall(r"\\(?:same)?label\{(.*?)\}", mixed.render("tex"))
    assert len(labels) == len(set(labels))
    assert {"symfort:a-load:1", "symfort:a-load.2:1"} <= set(labels)


@pytest.mark.tex
def test_it_compiles_with_its_pictures(mixed, tmp_path):
    mixed.save(tmp_path / "sheet.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "sheet.pdf", "-"], text=True)
    assert "real part" in text
    assert "??" not in text


def test_pictures_are_saved_beside_the_source(mixed, tmp_path):
    mixed.save(tmp_path / "sheet.tex")
    (name,) = re.findall(r"includegraphics\[.*?\]\{(.*?)\}", (tmp_path / "sheet.tex").read_text())
    assert (tmp_path / name).read_bytes().startswith(b"%PDF")


def test_a_single_fragment_has_its_heading_and_label():
    assert r"\section{The factor $k_0$}\label{symfort:the-factor-k-0}" in own(
        "The factor $k_0$"
    ).render("fragment")
    assert r"\label{symfort:inverse}" in sf.derive("inverse").render("fragment")
    assert r"\label{symfort:own-inverse}" in own("Inverse").render("fragment")


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ([], "at least one"),
        ([3], "part 1: must be"),
        (["a", ["b"]], r"part 2: .* unpack the list"),
        ([("missing.png", "caption")], "missing.png: no such file"),
        ([(__file__, "caption")], "must be a PNG"),
        ([own(), "a", sf.derive("inverse", notation="012")], "part 3: its notation differs"),
    ],
)
def test_bad_parts_are_explained(parts, cause):
    with pytest.raises(sf.SymfortError, match=cause):
        sf.handout(*parts).render()


@pytest.mark.parametrize(
    ("command", "given", "found"),
    [
        ("fault lg --set E=230 --set Z0=j3 --set Zd=j1 --set Zi=j1", "E = 230", "138.0∠−90"),
        ("transform 9@30 0 0", "9∠30°", "3.000∠30"),
        ("study two-ends", "0.4", "8.738∠"),
        ("study radial", "Z_g", "I₁ = 3"),
        ("derive fault-lll", "V₁", "E/Z_d"),
    ],
)
def test_three_faces(run, command, given, found):
    question, answer, solution = (
        run(*command.split(), "--part", part).out for part in ("question", "answer", "solution")
    )
    assert given in question and "Find" in question and found not in question
    assert found in answer and found in solution
    assert len(answer) < len(solution)


def test_the_course_is_asked_by_its_exercises(run):
    question, answer = (run("derive", "--all", "--part", p).out for p in ("question", "answer"))
    numbers = re.findall(r"^Exercise (\S+)", question, re.MULTILINE)
    assert numbers == re.findall(r"^Answer (\S+)", answer, re.MULTILINE)
    assert {number[0] for number in numbers} == set("123456789")
    assert "Answer" not in question


def test_json_gives_no_question(run):
    assert run("fault", "lg", "--part", "question", "--format", "json").code == 2


def test_template_keeps_the_braces_of_latex(run, tmp_path):
    (tmp_path / "mine.tex").write_text(
        "{{ preamble }}\n\\newcommand{\\b}[1]{%\n{#1}}\\title{{{ title }}}{{ author }}\n{{ body }}"
    )
    options = ["--template", "mine.tex", "--title", r"R&D: $\b x \le 1$", "--author", "A_B"]
    page = run("derive", "inverse", "--format", "tex", *options).out
    assert "\\newcommand{\\b}[1]{%\n{#1}}\\title{R\\&D: ${x}  \\le 1$}A\\_B" in page
    assert "circuitikz" in page and r"\label{symfort:inverse:1}" in page


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("{{ body }}\n{{ if", "mine.html:2:"),
        ("{{ body }}{{ titel }}", "'titel' is undefined"),
        ("{{ title }}", "has no {{ body }}"),
        ("{{ body.__class__.__mro__ }}", "unsafe"),
        ("{{ body }}{% include 'mine.html' %}", "no loader"),
    ],
)
def test_bad_template_is_explained(run, tmp_path, source, cause):
    (tmp_path / "mine.html").write_text(source)
    done = run("derive", "inverse", "--template", "mine.html", "-o", "out.html")
    assert (done.code, cause in done.err, (tmp_path / "out.html").exists()) == (2, True, False)


def test_output_does_not_replace_its_template(run, tmp_path):
    (tmp_path / "a.md").write_text("{{ body }}")
    assert run("derive", "inverse", "--template", "a.md", "-o", "a.md").code == 2
    assert (tmp_path / "a.md").read_text() == "{{ body }}"


def test_split_keeps_an_edit_and_says_so(run, tmp_path):
    split = ["derive", "--all", "--split", "--format", "text", "-o", "course"]
    run(*split)
    assert run(*split, "--steps", "none").err == ""
    chapter = tmp_path / "course" / "1-operator.txt"
    for copy, edit in (("edited", "mine"), ("edited-2", "mine again")):
        chapter.write_text(edit)
        assert f"1-operator.txt.{copy}" in run(*split).err
        assert chapter.with_name(f"{chapter.name}.{copy}").read_text() == edit
    assert chapter.with_name(f"{chapter.name}.edited").read_text() == "mine"


def test_slide_of_a_case_names_its_derivation_and_a_summary_its_chapter():
    slides = sf.derive().render("beamer")
    assert "{At the fault}{A line fed from both ends}" in slides
    assert "{Summary}{Fault studies}" in slides


def test_closing_remark_stays_on_the_slide_of_its_equation():
    frames = (
        sf.derive("phasewise-product", "uncoupled-load").render("beamer").split(r"\begin{frame}")
    )
    assert len(frames) > 3
    assert all("align" in frame or "equation" in frame for frame in frames[1:])


def test_no_slide_opens_inside_an_equation():
    slides = sf.derive().render("beamer", "all")
    displays = re.findall(r"\\begin\{align\*\}\n(.*)", slides)
    assert len(displays) > 100
    assert not [line for line in displays if re.match(r"&(\\q?quad )? *=", line)]


@pytest.mark.parametrize("id", ["fault-lg", "open-one", "line-voltages-opposite", "study-radial"])
def test_u_for_v_is_the_same_course_with_the_letters_exchanged(id):
    usual, other = (sf.derive(id, notation=sf.Notation(voltage=letter)) for letter in "VU")
    exchange = str.maketrans("UV", "VU")
    assert other.render("tex").replace("to[sV]", "") == re.sub(
        r"\b[UV](?![a-z])", lambda m: m[0].translate(exchange), usual.render("tex")
    ).replace("to[sV]", "")
    for result in json.loads(other.render("json"))[0]["results"]:
        assert sf.prove(result["latex"], result["given"]).verdict == "proved"


def test_the_whole_course_takes_u_for_v():
    notes = sf.derive(notation=sf.Notation(voltage="U"))
    assert notes.render().count("U₁") == sf.derive().render().count("V₁") > 0
    assert len(json.loads(notes.render("json"))) == len(sf.derivations())


def test_u_for_v_leaves_the_user_s_symbols(run):
    out = run("fault", "lll", "--voltage", "U", "--set", "E=U_n").out
    assert "I₁ = U_n/Z_d" in out and "U₁ = 0" in out and "V₁" not in out
