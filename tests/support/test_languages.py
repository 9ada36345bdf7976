"""The catalogues say all that symfort says, and a user's own file is a language."""

import pickle
import re
import subprocess

import pytest

import symfort as sf
from symfort.catalogue.translations import all_messages, gaps_in, marked_messages
from symfort.support.catalogues import forms, shipped
from symfort.support.messages import Language, say, say_counted, speaking, translated

LANGUAGES = ["es", "it", "sr"]
GERMAN = """msgid ""
msgstr "Language: de\\n"

msgid "From phases to components"
msgstr "Von den Phasen zu den Komponenten"

msgid "Figure {number}"
msgstr "%s"
"""


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_message_is_missing_or_stale(language):
    gaps = gaps_in(shipped()[language], all_messages())
    assert (gaps.missing, gaps.stale) == ([], []), "run 'make messages', and translate"


@pytest.mark.parametrize("language", LANGUAGES)
def test_translations_keep_their_placeholders_and_mathematics(language):
    assert gaps_in(shipped()[language], {}).slips == []


def test_worked_solutions_say_only_what_is_marked():
    worked = [sf.fault("llg", "12", E=1, Z0="inf", Zd=1, Zi=1, zf=1), sf.fault("open1")]
    worked += [sf.Phases(1, 2, 3).solution, sf.study("two-ends"), sf.study("radial")]
    with speaking(Language()) as listener:
        for part in ("question", "answer", "solution"):
            sf.handout(*worked).part(part).render("tex", "all")
    assert len(listener.asked) > 50
    assert set(listener.asked) <= {forms(source)[0] for source, _ in marked_messages()}


def test_a_message_is_its_english_and_survives_a_pickle():
    message = pickle.loads(pickle.dumps(say("Figure {number}", number="{number} $x$")))
    assert message == "Figure {number} $x$"
    with speaking("es"):
        assert translated(message) == "Figura {number} $x$"
        assert translated("Figure {number}") == "Figure {number}"


def test_plurals_follow_the_rule_of_the_language():
    read = [
        say_counted("{count} file was read.", "{count} files were read.", n) for n in (21, 3, 5)
    ]
    with speaking("sr"):
        assert len({re.sub(r"\d+", "", translated(message)) for message in read}) == 3


@pytest.mark.parametrize("language", LANGUAGES)
def test_decimal_comma_unless_the_point_is_asked_for(run, language):
    command = ["transform", "1.5", "0", "0", "--language", language]
    assert "0,5000" in run(*command).out
    assert "0{,}5000" in run(*command, "--format", "tex").out
    assert "0.5000" in run(*command, "--decimal", "point").out
    assert run(*command).err == ""


@pytest.mark.parametrize("language", LANGUAGES)
def test_translated_solution_checks_clean(language):
    tex = sf.fault("lg", E=230, Z0="0.3+j3", Zd="j1.5", Zi="j1.5").render("tex", language=language)
    counts = sf.check(text=tex).counts
    assert counts["proved"] > 10 and counts["wrong"] == counts["unread"] == 0


def test_errata_sheet(run, tmp_path):
    (tmp_path / "a.md").write_text("$$1 + a + a^2 = 1$$")
    done = run("check", "a.md", "--format", "md", "--language", "it")
    assert (done.code, done.err) == (1, "")
    assert "Stampato:" in done.out
    assert run("check", "a.md", "--language", "it").code == 2


def test_one_file_is_a_language(run, tmp_path):
    (tmp_path / "mine.po").write_text(GERMAN % "Abbildung {number}", "utf-8")
    done = run("transform", "1.5", "0", "0", "--part", "solution", "--language", "mine.po")
    assert all(part in done.out for part in ("Von den Phasen", "Abbildung 1", "0,5000", "Find the"))
    assert "which stay in English" in done.err


@pytest.mark.parametrize(
    ("translation", "cause"),
    [
        ("Abbildung {nummer}", "mine.po:7: the translation lacks {number} and adds {nummer}"),
        ("Abbildung {number} $x$", "adds $x$"),
        ('a"\nnonsense "', "mine.po:9: this is no line"),
    ],
)
def test_a_faulty_translation_is_refused(run, tmp_path, translation, cause):
    (tmp_path / "mine.po").write_text(GERMAN % translation, "utf-8")
    done = run("derive", "inverse", "--language", "mine.po")
    assert (done.code, cause in done.err) == (2, True), done.err


def test_update_adds_what_is_missing_and_loses_nothing(run, tmp_path):
    path = tmp_path / "de.po"
    path.write_text(GERMAN % "Abbildung {number}" + '\nmsgid "Gone"\nmsgstr "Fort"\n', "utf-8")
    (found,) = run("messages", "de.po", "--update", "--format", "json").json
    assert "Symmetrical components" in found["missing"]
    assert "Figure {number}" not in found["missing"] and found["stale"] == []
    assert '#~ msgstr "Fort"' in path.read_text("utf-8")


@pytest.mark.tex
@pytest.mark.parametrize(("language", "patterns"), [("sr", "serbian"), ("xx.po", "")])
def test_hyphenation_is_the_language_s_own_or_none(tmp_path, monkeypatch, language, patterns):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "xx.po").write_text("")
    probe = (
        rf"\ifnum\language=\csname l@{patterns}\endcsname"
        if patterns
        else r"\ifnum\hyphenpenalty>9999"
    )
    tex = sf.handout("Words.").render("tex", language=language)
    (tmp_path / "a.tex").write_text(tex.replace("Words.", probe + r" a\else\undefined\fi"), "utf-8")
    assert (
        subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True).returncode == 0
    )
