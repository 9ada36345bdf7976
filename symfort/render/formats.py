"""Chooses the writer for a format, and saves what it wrote."""

import json
from pathlib import Path
from urllib.parse import quote

from symfort.render import markdown, tex
from symfort.render.data import as_data
from symfort.render.document import Document, Figure, Work
from symfort.render.finishing import finished
from symfort.render.pdf import pdf
from symfort.render.pictures import FOR_TEX, Picture
from symfort.render.slides import slides
from symfort.render.templating import Page
from symfort.render.text import text_page
from symfort.support.errors import InputError, unknown
from symfort.support.files import write_whole

FORMATS = ("text", "tex", "fragment", "beamer", "md", "html", "ipynb", "pdf", "json")
_OF_TEX = ("tex", "fragment", "beamer")


def rendered(work: Work, format: str, steps: str = "usual") -> bytes:
    if format not in FORMATS:
        raise InputError(unknown("format", format, FORMATS))
    document = finished(work, steps)
    if work.template and format in ("json", "ipynb"):
        raise InputError(f"template: the format {format} takes none")
    if format == "json":
        return (json.dumps(as_data(work, document, steps), indent=1) + "\n").encode()
    if format == "ipynb":
        return markdown.notebook(document).encode()
    if format == "pdf":
        return _compiled(work, document, "tex")
    return _filled(work, _page(document, format))


def _page(document: Document, format: str) -> Page:
    if format == "html":
        from symfort.render.html import html_page  # Jinja2 is slow to import

        return html_page(document)
    writers = {"tex": tex.article_page, "fragment": tex.fragment, "beamer": slides}
    return (writers | {"md": markdown.markdown_page, "text": text_page})[format](document)


def _filled(work: Work, page: Page) -> bytes:
    return (work.template.filled(page) if work.template else page.whole).encode()


def pictures_for_tex(document: Document) -> dict[Path, bytes]:
    figures = (block.drawing for block in document.blocks if isinstance(block, Figure))
    files = (picture.file(FOR_TEX) for picture in figures if isinstance(picture, Picture))
    return {Path("figures", name): data for name, data in files}


def _compiled(work: Work, document: Document, format: str) -> bytes:
    source = _filled(work, _page(document, format)).decode()
    beside = work.template.path.parent if work.template else None
    return pdf(source, pictures_for_tex(document), beside)


def files_of(work: Work, path: Path, format: str, steps: str = "usual") -> dict[Path, bytes]:
    """The document, and the pictures that it links to, which go into `figures/` beside it."""
    if format == "beamer" and path.suffix.lower() == ".pdf":
        return {path: _compiled(work, finished(work, steps), format)}
    if format not in ("md", *_OF_TEX) or (path.exists() and not path.is_file()):
        return {path: rendered(work, format, steps)}
    document = finished(work, steps)
    pictures = pictures_for_tex(document) if format in _OF_TEX else {}

    def link(name: str, data: bytes) -> str:
        file = Path("figures", f"{path.stem}-{name}")
        pictures[file] = data
        return quote(file.as_posix())

    page = markdown.markdown_page(document, link) if format == "md" else _page(document, format)
    return {path: _filled(work, page)} | {path.parent / f: data for f, data in pictures.items()}


def save(work: Work, path: Path, format: str, steps: str = "usual") -> None:
    if work.template and path.exists() and path.samefile(work.template.path):
        raise InputError(f"{path}: writing here would overwrite the template")
    for file, data in files_of(work, path, format, steps).items():
        if file != path:
            make_folder(file.parent)
        write_whole(file, data)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {folder}: {(error.strerror or 'failed').lower()}"
        ) from None
