"""Prints the course in each font and as a Word file, and reads it back.

    python benchmarks/printed.py [FORM ...]      the course as it is, and with errata planted
    python benchmarks/printed.py --book          the time and memory that 400 pages take
    python benchmarks/printed.py --pair SOURCE PRINTED ...      any document against its source

It needs TeX Live with XeTeX and LuaTeX, and pandoc. A form whose fonts are missing is left out.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from pypdf import PdfReader, PdfWriter

import symfort as sf

UNICODE = r"\usepackage{unicode-math}"
PAGELLA = r"\setmainfont{TeX Gyre Pagella}\setmathfont{texgyrepagella-math.otf}"
FORMS = {
    "cm": ("pdflatex", ""),
    "lmodern": ("pdflatex", r"\usepackage[T1]{fontenc}\usepackage{lmodern}"),
    "mathptmx": ("pdflatex", r"\usepackage{mathptmx}"),
    "newtx": (
        "pdflatex",
        r"\pdfmapfile{+newtx.map}\let\Bbbk\relax\usepackage{newtxtext,newtxmath}",
    ),
    "mathpazo": ("pdflatex", r"\usepackage{mathpazo}"),
    "xelatex": ("xelatex", UNICODE),
    "lualatex": ("lualatex", UNICODE + PAGELLA),
    "word": ("pandoc", ""),
}
SLIPS = [(r"\\alpha\^2", r"\\alpha"), (r" \+ ", " - "), (r"_d\b", "_i")]
PLANTED = 20


def course(folder: Path) -> str:
    target = folder / "course.tex"
    subprocess.run([sys.executable, "-m", "symfort", "derive", "--all", "-o", target], check=True)
    return target.read_text()


def planted(source: sf.Report, text: str) -> tuple[str, list[int]]:
    """One token is changed on proved rows of displays, at even steps. TeX logs the page of each."""
    lines = text.split("\n")
    proved = sorted({f.line for f in source if f.verdict == "proved"})
    rows = [n for n in proved if re.search(r"&=.* \+ ", lines[n - 1]) and "$" not in lines[n - 1]]
    rows = rows[:: max(1, len(rows) // PLANTED)][:PLANTED]
    for k, n in enumerate(rows):
        left, right = lines[n - 1].split("&=", 1)
        slips = [slip for slip in SLIPS if re.search(slip[0], right)]
        right = re.sub(*slips[k % len(slips)], right, count=1)
        mark = rf"\write-1{{PLANTED {n} \thepage}}"
        lines[n - 1] = f"{left}&{mark}={right}"
    return "\n".join(lines), rows


def unmarked(text: str) -> str:
    return re.sub(r"\\write-1\{PLANTED.*?\}", "", text)


def printed(folder: Path, text: str, form: str) -> Path | None:
    program, preamble = FORMS[form]
    if program == "pandoc":  # it knows no TeX primitives
        text = re.sub(r"(?m)^.*(noexpand|samelabel).*\n", "", unmarked(text))
    source = folder / f"{form}.tex"
    source.write_text(text.replace(r"\begin{document}", preamble + r"\begin{document}", 1))
    result = source.with_suffix(".docx" if program == "pandoc" else ".pdf")
    options = ["-o", result.name] if program == "pandoc" else ["-interaction=batchmode"]
    done = subprocess.run([program, *options, source.name], cwd=folder, capture_output=True)
    return None if done.returncode else result


def summary(report: sf.Report) -> str:
    counts, links = report.counts, len(report.findings)
    share = (counts["proved"] + counts["assumed"]) / max(links, 1)
    return f"{links} links, {share:.1%} proved or assumed, {counts}"


def reported(spoilt: sf.Report, clean: sf.Report) -> list[int | None]:
    """The page of each erratum and query that the planting brought."""
    before = {finding.source for finding in clean if finding.rule}
    return [finding.page for finding in spoilt if finding.rule and finding.source not in before]


def on_course(folder: Path, forms: list[str], has_figures: bool) -> None:
    text = course(folder)
    if not has_figures:
        text = re.sub(r"(?s)\\begin\{(circuitikz|tikzpicture)\}.*?\\end\{\1\}", "", text)
        (folder / "course.tex").write_text(text)
    source = sf.check(folder / "course.tex")
    print("source:", summary(source), flush=True)
    spoilt, rows = planted(source, text)
    (folder / "spoilt.tex").write_text(unmarked(spoilt))
    due = reported(sf.check(folder / "spoilt.tex"), source)
    print(f"planted: {len(rows)}; reported in the source: {len(due)}", flush=True)
    for form in forms:
        if not (result := printed(folder, text, form)):
            print(f"{form}: it does not compile here")
            continue
        line = summary(clean := sf.check(result))
        if result := printed(folder, spoilt, form):
            found = reported(sf.check(result), clean)
            line += f"; with errata, {len(found)} reported"
            if form != "word":
                log = result.with_suffix(".log").read_text(errors="replace")
                pages = Counter(int(page) for page in re.findall(r"PLANTED \d+ (\d+)", log))
                line += f", {(pages & Counter(found)).total()} on the page of one"
        print(f"{form}: {line}", flush=True)


def on_book(folder: Path) -> None:
    pages = PdfReader(printed(folder, course(folder), "cm") or sys.exit("TeX failed")).pages
    book = PdfWriter()
    for k in range(400):
        book.add_page(pages[k % len(pages)])
    book.write(folder / "book.pdf")
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    command = [sys.executable, "-m", "symfort", "check", folder / "book.pdf", "--format", "json"]
    counts = json.loads(subprocess.run(command, capture_output=True).stdout)["counts"]
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"400 pages: {used.ru_utime - before:.0f} s of CPU, {used.ru_maxrss // 1024} MB, {counts}"
    )


def on_pairs(pairs: list[list[Path]]) -> None:
    due, kept, beyond = Counter[str](), Counter[str](), Counter[str]()
    for pair in pairs:
        source, back = (Counter(sf.check(path).counts) for path in pair)
        due, kept, beyond = due + source, kept + (source & back), beyond + (back - source)
    for kind in ("proved", "wrong", "queries"):
        print(f"{kind}: {kept[kind]} of {due[kind]} kept, {beyond[kind]} beyond the source's")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", default=list(FORMS))
    parser.add_argument("--no-figures", action="store_true", help="TeX spends most time on them")
    parser.add_argument("--book", action="store_true")
    parser.add_argument("--pair", nargs=2, type=Path, action="append")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.pair:
            on_pairs(arguments.pair)
        elif arguments.book:
            on_book(Path(scratch))
        else:
            on_course(Path(scratch), arguments.forms, not arguments.no_figures)
