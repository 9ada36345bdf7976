"""Each way to a number proves the right result, and not a wrong one in its place."""

import pytest

from symfort.checker.options import Options
from symfort.checker.run import check_file

MESHES = (
    r"$$\begin{bmatrix} %s & -1 \\ -1 & 3 \end{bmatrix} \begin{bmatrix} I_x \\ I_y \end{bmatrix}"
    r" = \begin{bmatrix} 20 \\ 30 \end{bmatrix}$$"
)
OHM, VOLT = r"\,\Omega", r"\,\text{V}"

# The text, with @ for a number; the right number; a wrong one.
WAYS = {
    "table": ("| $R_s$ | stator | $0.42$ |\n| $n$ | turns | 15 |\n\n$$W = n R_s = @$$", 6.3, 6.9),
    "sentence": (rf"The source $U$ has $48{VOLT}$ here. $$W = U/3 = @{VOLT}$$", 16, 18),
    "numbers in words": (rf"The source $U$ is 48 V here. $$W = U/3 = @{VOLT}$$", 16, 18),
    "numbers put in before": (r"$$k = U/W = 230/46$$ $$m = U + W = @$$", 276, 286),
    "line solved for a symbol": (r"$$86 = 2.5 Z$$ $$Z = @$$", 34.4, 35.4),
    "symbol of a worked line": (r"$S = 900$ $$I = S/U = 4.5$$ $$W = 3 U = @$$", 600, 660),
    "number that a law displaced": (r"$P = 37.5$ $$A + B = P$$ $$W = P/3 = @$$", 12.5, 13.5),
    "mesh currents": (MESHES % 2 + "$$I_x = @$$", 18, 16),
    "mesh currents with data": ("$R = 2.0$\n\n# B\n\n" + MESHES % "R" + "$$I_x = @$$", 18, 16),
    "tangent from a cosine": (r"$\cos\varphi = 0.8$ $$Q = 120 \tan\varphi = @$$", 90, 96),
    "per cent": (r"$s_\% = 3.5\,\%$ $$f = 60 s = @$$", 2.1, 2.4),
    "angular frequency": (r"$f = 50$ $$X = 0.2 \omega = @$$", 62.83, 31.42),
    "triangle of powers": (r"$P_T = 720$, $Q_T = 210$ $$S_T = @$$", 750, 930),
    "part of an impedance": (r"$\underline Z = 16 + j12$ $$W = 25 X = @$$", 300, 400),
    "potentials": (r"$V_P = 42$, $V_Q = 15$ $$U_{PQ} = @$$", 27, -27),
    "time that stays": (r"$N = 30$ $$u = N \cos(\omega t) = @ \cos(\omega t)$$", 30, 31),
}

NO_RESULT = {
    "own numbers": r"$$k = U/W = 230/46$$",
    "datum of a table again": "| $R_s$ | $0.42$ |\n\n$$R_s = 0.42$$",
    "datum again after its use": "$R = 25$, $I = 2.5$ $$U = R I = 62.5$$\n\n# B\n\n$$R = 25$$",
    "input got back from a result": r"$Q = 32.37$ $$W = Q/2 = 16.16$$ $$Q = 32.32$$",
    "displaced number": "$R = 25$\n\n# B\n\n$R = 40$\n\n# C\n\n$$U = 3 R = 75$$",
    "number of the next row": "| $R$ | none |\n| other | $25$ |\n\n$$U = 3 R = 75$$",
    "number of the next sentence": rf"Take $R$. The lamp has $25{OHM}$. $$W = 3 R = 75{OHM}$$",
    "bound in words": rf"Keep $R$ less than $25{OHM}$. $$W = 3 R = 75{OHM}$$",
    "equation of another problem": "$$86 = 2.5 Z$$\n\n# B\n\n$$Z = 34.4$$",
    "datum that fits another problem": "$Z = 25 + j4$\n\n# B\n\n$$R = 25$$",
    "rounding that cancels": r"$I = 1.01$ $$P = I R = 700.00$$ $$W = 2 I R = 1405.0$$",
}


@pytest.fixture
def findings(tmp_path):
    def check(text):
        path = tmp_path / "notes.md"
        path.write_text(text, encoding="utf-8")
        return check_file(path, Options()).findings

    return check


@pytest.mark.parametrize(("text", "right", "wrong"), WAYS.values(), ids=WAYS)
def test_only_the_right_number_is_proved(findings, text, right, wrong):
    assert findings(text.replace("@", str(right)))[-1].verdict == "proved"
    assert findings(text.replace("@", str(wrong)))[-1].verdict != "proved"


@pytest.mark.parametrize("text", NO_RESULT.values(), ids=NO_RESULT)
def test_what_nothing_gives_is_not_proved(findings, text):
    assert findings(text)[-1].verdict != "proved"


def test_a_number_of_a_table_is_cited_and_never_accuses(findings):
    table = "Data:\n\n| $R$ | $25$ |\n\n"
    assert [place.line for place in findings(table + "$$U = 3 R = 75$$")[-1].uses] == [3]
    last = findings(table + "$$U = 3 R = 95$$")[-1]
    assert last.verdict == "assumed"


def test_a_list_of_new_data_is_assumed(findings):
    found = findings("$R_1 = R_2 = 25$\n\n# B\n\n$R_1 = R_2 = 40$")
    assert found[-1].verdict == "assumed"
