"""Runs the TeX engine that the machine has, with shell escape off."""

import os
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

from symfort.support.errors import SymfortError

_OPTIONS = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
_ENGINES = {
    "pdflatex": _OPTIONS,
    "xelatex": _OPTIONS,
    "lualatex": _OPTIONS,
    "tectonic": ["--untrusted"],
}
_LOOKS_BACK = re.compile(r"ref\{|\\cite|longtable\}\{")
_UNDEFINED = re.compile(r"LaTeX Warning: (?:Citation|Reference) `([^'\n]+)'")
_INSTALL = (
    "install TeX Live or MiKTeX (on Debian or Ubuntu: apt install texlive-latex-base "
    "texlive-latex-recommended texlive-pictures), or choose the format html, which needs no TeX"
)


def find_engine() -> str | None:
    return next((name for name in _ENGINES if shutil.which(name)), None)


def pdf(source: str, pictures: Mapping[Path, bytes] = {}, beside: Path | None = None) -> bytes:
    """TeX also finds what lies `beside` a template: its class, its logo and its bibliography."""
    engine = find_engine()
    if engine is None:
        raise SymfortError(f"a PDF needs a TeX engine, and none was found: {_INSTALL}")
    environment = os.environ | {"openin_any": "p"}
    for name in ("TEXINPUTS", "BIBINPUTS", "BSTINPUTS") if beside else ():
        environment[name] = os.pathsep.join(
            [".", os.path.abspath(beside or ""), os.getenv(name, "")]
        )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "figures").mkdir()
        for path, data in {Path("notes.tex"): source.encode(), **pictures}.items():
            Path(folder, path).write_bytes(data)
        command = [engine, *_ENGINES[engine], "notes.tex"]
        # A table of contents moves the pages once more.
        passes = 3 if r"\tableofcontents" in source else 2 if _LOOKS_BACK.search(source) else 1
        _run(command, folder, environment)
        if r"\bibliography{" in source and r"\cite" in source and engine != "tectonic":
            if shutil.which("bibtex"):
                _run(["bibtex", "notes"], folder, environment)
                passes = 3
        for _ in range(0 if engine == "tectonic" else passes - 1):
            _run(command, folder, environment)
        if not Path(folder, "notes.pdf").exists():
            raise SymfortError(f"{engine} wrote no page")
        log = Path(folder, "notes.log")
        for key in dict.fromkeys(
            _UNDEFINED.findall(log.read_text("latin-1") if log.exists() else "")
        ):
            warnings.warn(f"nothing has the key {key!r}, so the PDF shows ? for it", stacklevel=2)
        return Path(folder, "notes.pdf").read_bytes()


def _run(command: list[str], folder: str, environment: Mapping[str, str]) -> None:
    done = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, env=environment
    )
    if done.returncode:
        log = (done.stdout + done.stderr).decode(errors="replace").splitlines()
        causes = (line for line in log if line.startswith(("!", "error", "I couldn't")))
        cause = next(causes, "it gave no reason").lstrip("! ")
        near = next((line.partition(" ")[2] for line in log if re.match(r"l\.\d+ ", line)), "")
        advice = f"; {_INSTALL}" if "not found" in cause else f" At: {near}" * bool(near)
        raise SymfortError(f"{command[0]} failed: {cause}{advice}")
