"""Makes PDFs for the tests, and compares what is read from them with LaTeX."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from symfort.checker.statements import read_statements
from symfort.formula.latex import latex
from symfort.formula.notation import ODI
from symfort.sources.documents import read_document
from symfort.sources.printed import read_printed
from symfort.support.files import TextFile


def compiled(folder, body, preamble="", engine="pdflatex", kind="article"):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    head = rf"\documentclass{{{kind}}}\usepackage{{amsmath}}{preamble}"
    Path(folder, "book.tex").write_text(f"{head}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "book.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    return Path(folder, "book.pdf")


def _sides(passages):
    """Each statement as its sides, printed from their trees. One that is unread is None."""

    def shown(member):
        text = re.sub(r"\\left|\\right|\\mathrm|\\[,; ]|[\s{}]", "", latex(member.node, ODI))
        return text.replace("overline", "bar").replace("varphi", "phi")

    return [
        tuple(map(shown, found.members)) if all(m.node for m in found.members) else None
        for found in read_statements(passages)
    ]


def in_source(text):
    return _sides(read_document(Path("source.tex"), TextFile(text), False).passages)


def in_print(path, data=None, pages=()):
    transcript, _ = read_printed(Path(path), data or Path(path).read_bytes(), pages)
    return _sides(transcript.finished()[1])
