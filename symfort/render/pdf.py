"""Runs the TeX engine that the machine has, with shell escape off."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from symfort.support.errors import SymfortError

_OPTIONS = ["-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
_ENGINES = {
    "pdflatex": _OPTIONS,
    "xelatex": _OPTIONS,
    "lualatex": _OPTIONS,
    "tectonic": ["--untrusted"],
}
_INSTALL = (
    "install TeX Live or MiKTeX (on Debian or Ubuntu: apt install texlive-latex-base "
    "texlive-latex-recommended texlive-pictures), or choose the format html, which needs no TeX"
)


def find_engine() -> str | None:
    return next((name for name in _ENGINES if shutil.which(name)), None)


def pdf(source: str) -> bytes:
    engine = find_engine()
    if engine is None:
        raise SymfortError(f"a PDF needs a TeX engine, and none was found: {_INSTALL}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "notes.tex").write_text(source, "utf-8")
        # A table of contents moves the pages once more.
        passes = (
            3
            if r"\tableofcontents" in source
            else 2
            if "ref{" in source or "longtable}{" in source
            else 1
        )
        for _ in range(1 if engine == "tectonic" else passes):
            command = [engine, *_ENGINES[engine], "notes.tex"]
            done = subprocess.run(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=os.environ | {"openin_any": "p"},
            )
            if done.returncode:
                log = (done.stdout + done.stderr).decode(errors="replace").splitlines()
                cause = next(
                    (line for line in log if line.startswith(("!", "error"))), "it gave no reason"
                ).lstrip("! ")
                raise SymfortError(
                    f"{engine} failed: {cause}" + f"; {_INSTALL}" * ("not found" in cause)
                )
        return Path(folder, "notes.pdf").read_bytes()
