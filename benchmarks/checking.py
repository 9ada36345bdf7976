"""Measures `symfort check` on a folder of documents, and prints ratios and peaks of memory.

    python benchmarks/checking.py FOLDER [--also DOCUMENT...] [--at-limit]

T is the time of `python -c "import sympy"`, taken in turn with the others. Each document is run
once, and the slowest then several times. The folder's LaTeX is also joined into one long file.
"""

import argparse
import compileall
import re
import tempfile
from itertools import cycle
from pathlib import Path
from statistics import median

from run import ROOT, measured

SUFFIXES = (".tex", ".md", ".rst", ".ipynb")
ROUNDS = 3
SLOWEST = 3  # so many are run again, since one run cannot rank them
MEGABYTE = 1_000_000
AT_LIMIT = 3 * MEGABYTE  # `limits.TEXT_BYTES`; an import would raise each child's peak of memory
IMPORT_SYMPY = ["-c", "import sympy"]
_FRAME = re.compile(
    r"\\(?:begin|end)\{document\}|\\documentclass.*|\\endinput|\\(?:input|include)\{.*?\}"
)


def joined(chapters: list[Path], size: int) -> bytes:
    """As many whole chapters as fit, from the first again once they run out."""
    texts = [_FRAME.sub("", path.read_text("utf-8", "replace")).encode() for path in chapters]
    found = bytearray()
    for text in cycle([text + b"\n\n" for text in texts if len(text) < size - 2]):
        if len(found) + len(text) > size:
            break
        found += text
    return bytes(found)


def checked(document: Path) -> tuple[float, float]:
    return measured(["-m", "symfort", "check", str(document)], ROOT)


def ratio(document: Path, rounds: int) -> tuple[float, float]:
    """The median time in T, with T taken round each run, and the peak of memory."""
    units, runs = [measured(IMPORT_SYMPY, ROOT)[0]], []
    for _ in range(rounds):
        runs.append(checked(document))
        units.append(measured(IMPORT_SYMPY, ROOT)[0])
    return median(time for time, _ in runs) / median(units), max(peak for _, peak in runs)


def show(name: str, figures: tuple[float, float], target: str) -> None:
    print(f"{name:52}{figures[0]:6.1f} T {figures[1]:5.0f} MB   target {target}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--also", type=Path, nargs="+", default=[], help="timed by themselves")
    parser.add_argument("--at-limit", action="store_true", help="a file of the largest size too")
    arguments = parser.parse_args()
    documents = sorted(p.resolve() for p in arguments.folder.rglob("*") if p.suffix in SUFFIXES)
    if not documents:
        parser.error(f"{arguments.folder} holds no document")
    compileall.compile_dir(ROOT / "symfort", quiet=1)  # as an installed package is

    for document in arguments.also:
        show(document.name, ratio(document.resolve(), ROUNDS), "3 T")
    first = {document: checked(document) for document in documents}
    again = {d: ratio(d, ROUNDS) for d in sorted(first, key=first.__getitem__)[-SLOWEST:]}
    slowest = max(again, key=again.__getitem__)
    figures = again[slowest][0], max(peak for _, peak in first.values())
    show(f"the slowest of {len(first)}, {slowest.name}", figures, "5 T, 150 MB")

    chapters = [document for document in documents if document.suffix == ".tex"]
    sizes = {MEGABYTE: "40 T, 500 MB"} | ({AT_LIMIT: "2000 MB"} if arguments.at_limit else {})
    with tempfile.TemporaryDirectory() as folder:
        for size, target in sizes.items() if chapters else ():
            book = Path(folder, "book.tex")
            written = book.write_bytes(joined(chapters, size))
            show(f"{written / MEGABYTE:.2f} MB of chapters in one file", ratio(book, 1), target)


if __name__ == "__main__":
    main()
