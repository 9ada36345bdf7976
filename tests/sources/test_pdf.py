"""Formulas come back from print as their source has them, or else are unread."""

import pytest
from printing import compiled, in_print, in_source

import symfort as sf

pytestmark = pytest.mark.tex

FORMULAS = r"""
\section{Signs}
Let $\underline{V}_a^* = \alpha^2 \bar{I}_{ab}$ and $Z' = \dot{E} / \hat{x} - \vec{U}_1$, so that
(with $k = 0.5$) the current $I = \frac{V}{2 Z}$ and the voltage $V_0 = 0$ follow. If it is
\emph{a balanced set of three} then by (3) $\tilde{S} = P + jQ$.
\begin{equation} \underline{I}_0 = \frac{\underline{V}}{\overline{Z}} + \frac{1}{\sqrt{3}}
  \left( \frac{x}{y + \frac{1}{2}} \right)^2 \end{equation}
\[ e^{j \frac{2\pi}{3}} = -\tfrac{1}{2} + j \sqrt[3]{\frac{p}{q}} + e^{-j\theta_1} \]
\[ U_{A'B'} = 230 \angle 30^\circ \, \mathrm{V}, \qquad Z = 12.5\,\mathrm{k}\Omega \]
\[ S = \sum_{n=1}^{3} V_n I_n^* + \int_0^T \cos(\omega t) \, dt \]
\[ \boxed{P = \sqrt{3} \, |V| \, |I| \cos\varphi} \]
\[ y = \left| \frac{V_1}{V_2} \right| + \big( x + 1 \big) \Big[ x - 1 \Big] \]
\[ z = \underbrace{1 + \alpha + \alpha^2}_{0} + \overline{V_1 + V_2} \]
NEXT
\section{Rows}
\[ \begin{bmatrix} \underline{a} \\ 1 \\ \overline{V} \end{bmatrix} = \frac{1}{3}
   \begin{pmatrix} 1 & 1 & 1 \\ 1 & a & a^2 \\ 1 & -\frac{1}{2} & a + 1 \end{pmatrix}^{-1}
   \mathbf{V} \]
\[ \mathbf{I} = \begin{bmatrix} I_a & -I_b & I_c \end{bmatrix}^T \]
\[ \begin{bmatrix} \overline{V}_a \\ \overline{V}_b \end{bmatrix} = \left( \frac{p}{q} \right)
   \begin{bmatrix} \underline{I} \\ \underline{J} \end{bmatrix} {V_a}^2 \]
\[ \begin{cases} V_b = V_c \\ I_a = 0 \end{cases} \]
\begin{align}
  V_a &= V_0 + V_1 \\ &\quad - V_2 \nonumber \\ &= 3 Z I \\ -I_b &= I_c
\end{align}
\begin{align*} T &= a + b \\ &\quad + c = \mathrm{j} \sin x \end{align*}
\[ u_{A'} = e^{-\left( \frac{R}{L} \right) t} + \|x\| \]
\parbox{9em}{The sum $w = x_1 + x_2 + x_3 + x_4 + x_5 + x_6 + x_7$ is long.}
"""
UNICODE = r"\usepackage{unicode-math}"
FONTS = {
    "Computer Modern": ("", "pdflatex"),
    "Latin Modern": (r"\usepackage[T1]{fontenc}\usepackage{lmodern,amssymb}", "pdflatex"),
    "Times": (r"\usepackage{mathptmx}", "pdflatex"),
    "TX": (r"\usepackage{txfonts}", "pdflatex"),
    "Palatino": (r"\usepackage{mathpazo}", "pdflatex"),
    "XeLaTeX": (UNICODE, "xelatex"),
    "LuaLaTeX": (UNICODE, "lualatex"),
}


@pytest.mark.parametrize("name", FONTS)
def test_formulas_read_as_in_their_source(tmp_path, name):
    body = FORMULAS.replace("NEXT", "")
    assert None not in in_source(body)
    assert in_print(compiled(tmp_path, body, *FONTS[name])) == in_source(body)


def test_slides_are_read_once_however_they_are_uncovered(tmp_path):
    first, second = FORMULAS.replace(r"\section", "%").split("NEXT")
    last = r"\begin{itemize} \item $x = 1$ \pause \item $y = 2$ \end{itemize}"
    frames = enumerate((first, second, last))
    body = "".join(
        rf"\begin{{frame}}{{Part {'ABC'[k] * 2}}} \scriptsize {text} \end{{frame}}"
        for k, text in frames
    )
    assert in_print(compiled(tmp_path, body, kind="beamer")) == in_source(body)


def test_chain_goes_on_over_columns_and_pages(tmp_path):
    rows = r" \\ ".join(rf"&\quad + y_{{{k}}}" for k in range(90))
    body = rf"\section{{Long}} Take \begin{{align*}} x &= y \\ {rows} \\ &= z \end{{align*}}"
    preamble = r"\allowdisplaybreaks\pagestyle{headings}\twocolumn"
    book = compiled(tmp_path, body, preamble)
    assert in_print(book) == in_source(body)
    assert in_print(book, pages=[range(1, 2)]) == in_print(book, pages=[range(2, 3)]) == [None]


def test_drawn_angles_and_arrows_are_read(tmp_path):
    body = r"\[ V = 230 \phase{-30^\circ} + 5 \phase{\theta_1} + \overrightarrow{U} \]"
    assert in_print(compiled(tmp_path, body, r"\usepackage{steinmetz}")) == in_source(body)


# Each would be a false formula if the part that is hard to read were dropped.
TRAPS = [
    r"\[ 1 = 2 \tikz{\draw (0,0.3) -- (0.1,0) -- (0.3,0.2);} 60 \]",
    r"\[ 2 = 4 \, \tikz{\draw (0,0) circle (3pt);} \]",
    r"\[ 1 + \tikz[baseline]{\node[anchor=base] (n) {5};"
    r"\draw (n.south west) -- (n.north east);} = 1 \]",
    r"\[ 2 = 1 \mathbin{\text{\ding{58}}} 1 \]",
    r"\[ 2 = 3 \; \begin{matrix} 1 \\ 2 \end{matrix} \]",
    r"\[ 4 = \overset{2}{2} \]",
    r"\[ 4 = \underset{2}{2} \]",
    r"\[ 4 = 2 \raisebox{1ex}{2} \]",
    r"\[ 4 = 2 \rotatebox{90}{2} \]",
    r"\[ \begin{bmatrix} 1 & \\ & 1 \end{bmatrix} = \begin{bmatrix} 1 \\ 1 \end{bmatrix} \]",
    r"\[ \left[ \begin{array}{c|c} 1 & 2 \\ \hline 3 & 4 \end{array} \right] = 5 \]",
    r"So $2 + 2 = 4$\footnote[3]{As is well known.} holds.",
    r"\begin{tabular}{cc} $1 = 1$ & $-2$ \end{tabular}",
    r"\[ \binom{4}{2} = 6 \]",
    r"\[ 6 = 3 (\text{power in each phase}) \]",
    r"In step 2 $3 + 1 = 4$ holds.",
    r"So $5 = 7$ -- $2$ holds.",
    r"\[ 3 = 1 \] And, after these words: \[ + \, 2 \]",
    r"\noindent\hspace*{430pt}\mbox{$9 = 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1$}",
]


def test_what_is_not_understood_is_unread(tmp_path):
    body = "\n\nSome words come first.\n\n".join(["", *(rf"{t} \newpage" for t in TRAPS)])
    report = sf.check(compiled(tmp_path, body, r"\usepackage{tikz,pifont}"))
    verdicts = {(TRAPS[f.page - 1], f.verdict) for f in report}
    assert verdicts == {(trap, "unread") for trap in TRAPS}


def test_labels_of_a_figure_are_passed_over(tmp_path):
    body = r"""\begin{tikzpicture} \draw (0,0) circle (1) (3,0) circle (1); \draw (0,0) -- (0,2);
    \draw (1,1) rectangle (2,2); \node at (1,0) {$1 = 2$}; \end{tikzpicture}

    \bigskip The figure shows that $x = y$."""
    assert in_print(compiled(tmp_path, body, r"\usepackage{tikz}")) == [("x", "y")]


def test_bitmap_fonts_are_named(tmp_path):
    with pytest.raises(sf.InputError, match=r"bitmap fonts.*lmodern"):
        sf.check(compiled(tmp_path, "So $x = 1$.", r"\pdfmapfile{}"))
