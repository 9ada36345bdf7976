"""Chooses the writer for a format, and saves what it wrote."""

import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

from symfort.derivation.steps import Claim, Result, Step, results_by_label
from symfort.formula.latex import latex
from symfort.formula.sort_words import sorts_data
from symfort.formula.tree import Node
from symfort.proof.counterexamples import counterexample_data
from symfort.proof.nonzero import nonzero_factors
from symfort.render import markdown, tex
from symfort.render.abridging import shown_steps
from symfort.render.document import Document, Work, laid_out
from symfort.render.pdf import pdf
from symfort.render.text import text, words
from symfort.support.errors import InputError, unknown
from symfort.support.files import write_whole

FORMATS = ("text", "tex", "fragment", "beamer", "md", "html", "ipynb", "pdf", "json")


def rendered(work: Work, format: str, steps: str = "usual") -> bytes:
    if format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    document = laid_out(work, steps)
    if format == "pdf":
        return pdf(tex.article(document))
    if format == "json":
        return (json.dumps(_as_data(work, document, steps), indent=1) + "\n").encode()
    if format == "html":
        from symfort.render.html import html  # Jinja2 is slow to import

        return html(document).encode()
    writers = {
        "text": text,
        "tex": tex.article,
        "fragment": tex.fragment,
        "beamer": tex.slides,
        "ipynb": markdown.notebook,
    }
    return (markdown.markdown(document) if format == "md" else writers[format](document)).encode()


def save(work: Work, path: Path, format: str, steps: str = "usual") -> None:
    """Markdown gets its figures as files in `figures/` beside it, since GitHub shows no others."""
    if format == "beamer" and path.suffix.lower() == ".pdf":
        return write_whole(path, pdf(tex.slides(laid_out(work, steps))))
    if format != "md" or not (path.is_file() or not path.exists()):
        return write_whole(path, rendered(work, format, steps))
    pictures: dict[Path, str] = {}

    def link(name: str, picture: str) -> str:
        file = Path("figures", f"{path.stem}-{name}.svg")
        pictures[path.parent / file] = picture
        return quote(file.as_posix())

    write_whole(path, markdown.markdown(laid_out(work, steps), link).encode())
    for file, picture in pictures.items():
        make_folder(file.parent)
        write_whole(file, picture.encode())
    return None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {folder}: {(error.strerror or 'failed').lower()}"
        ) from None


def _as_data(work: Work, document: Document, steps: str) -> list[dict[str, Any]]:
    def written(equation: Node) -> str:
        return latex(equation, work.notation)

    def result(item: Result) -> dict[str, Any]:
        return {
            "latex": written(item.equation),
            "given": list(map(written, item.given)),
            "nonzero": list(map(written, nonzero_factors(item.nonzero))),
            "sorts": sorts_data(item.sorts, work.notation),
            "key": item.key,
            "stated": item.stated,
        }

    def claim(item: Claim) -> dict[str, Any]:
        found = {
            "text": words(item.text, document),
            "latex": written(item.equation),
            "given": list(map(written, item.given)),
        }
        if item.refutation:
            return found | {
                "verdict": "wrong",
                "counterexample": counterexample_data(item.refutation, work.notation),
            }
        return found | {"verdict": "proved"}

    return [
        {
            "id": section.id,
            "title": section.title,
            "steps": [
                {
                    "latex": written(step.equation),
                    "why": words(step.why, document) or _USUAL_REASONS[step.kind],
                }
                | ({"minor": True} if step.minor else {})
                for step in shown_steps(
                    [item for item in section.items if isinstance(item, Step)],
                    "all" if steps == "usual" else steps,
                )
                if isinstance(step, Step)
            ],
            "results": list(map(result, results_by_label(section.items))),
            "claims": [claim(item) for item in section.items if isinstance(item, Claim)],
        }
        for section in work.sections
    ]


_USUAL_REASONS = {
    "assumed": "A premise.",
    "stated": "In the same way.",
    "follows": "From the lines above.",
    "continues": "Working out the line above.",
}


def save_chapters(work: Work, folder: Path, format: str, steps: str = "usual") -> None:
    make_folder(folder)
    ending = {"text": "txt", "fragment": "tex", "beamer": "tex"}.get(format, format)
    for chapter in work.chapters:
        name = f"{chapter.number}-{chapter.id.removeprefix('chapter-')}.{ending}"
        save(Work(work.title, work.notation, [chapter]), folder / name, format, steps)
