"""Unpacks the XML of a Word file, within limits, and takes its tracked changes as accepted."""

import io
import posixpath
import zipfile
import zlib
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from symfort.support import limits
from symfort.support.errors import InputError

_PREFIXES = {"/math": "m:", "/main": "w:"}
_GONE = ("w:del", "w:moveFrom")
_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


class Package:
    """In the trees that it gives, a tag is `w:p`, `m:f` or a bare name, and attributes are bare."""

    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._unpacked = name, 0
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _BROKEN:
            raise self._error("this Word file is cut off or damaged; copy it again") from None
        self._main = self._related("", "officeDocument") or "word/document.xml"

    def _error(self, cause: str) -> InputError:
        return InputError(f"{self._name}: {cause}")

    def body(self) -> Element:
        root = self._part(self._main)
        if root is None or (body := next(root.iter("w:body"), None)) is None:
            raise self._error("this is a zip file, but no Word document: save it as .docx")
        return body

    def related(self, kind: str) -> Element:
        """The styles, the footnotes or the endnotes. They are empty if the file has none."""
        found = self._part(self._related(self._main, kind))
        return Element(kind) if found is None else found

    def _related(self, owner: str, kind: str) -> str:
        folder, name = posixpath.split(owner)
        links = self._part(posixpath.join(folder, "_rels", f"{name}.rels"))
        for link in () if links is None else links:
            if link.get("Type", "").endswith("/" + kind):
                target = posixpath.join(folder, link.get("Target", ""))
                return posixpath.normpath(target).lstrip("/")
        return ""

    def _part(self, name: str) -> Element | None:
        try:
            entry = self._zip.getinfo(name)
        except KeyError:
            return None
        self._unpacked += entry.file_size  # no more is read than the entry declares
        if self._unpacked > limits.UNPACKED_BYTES:
            raise self._error(f"it unpacks past the limit of {limits.UNPACKED_BYTES // 10**6} MB")
        if entry.flag_bits & 1:
            raise self._error("this file is encrypted; save a copy with no password")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self._error("it is packed in a way that Word does not use")
        try:
            with self._zip.open(entry) as stream:
                text = stream.read(entry.file_size)
            root: Element = ElementTree.fromstring(text, forbid_dtd=True)
        except DefusedXmlException:
            raise self._error(f"{name} declares XML entities, which Word never writes") from None
        except (ParseError, LookupError, *_BROKEN) as error:
            raise self._error(f"this Word file is damaged: {name}: {error}") from None
        self._tidy(root, 0)
        return root

    def _tidy(self, element: Element, depth: int) -> None:
        if depth > 3 * limits.NESTING:
            raise self._error("its XML is nested past the limit")
        space, _, tag = element.tag.rpartition("}")
        is_own = "wordprocessingml" in space or space.endswith("/math")
        element.tag = _PREFIXES.get(space[-5:], "") * is_own + tag
        if element.attrib:
            element.attrib = {key.rpartition("}")[2]: text for key, text in element.items()}
        for child in element:
            self._tidy(child, depth + 1)
        if not element.tag.endswith("Pr") and any(map(_is_gone, element)):
            element[:] = [child for child in element if not _is_gone(child)]


def _is_gone(element: Element) -> bool:
    """Deleted or hidden text, a deleted row, or the copy of a drawing that is for old programs."""
    if element.tag in ("w:r", "m:r"):
        return is_on(element, "w:rPr", "w:vanish")
    if element.tag == "w:tr":
        return is_on(element, "w:trPr", "w:del")
    return element.tag in (*_GONE, "Fallback")


def setting(element: Element, *path: str, default: str = "") -> str:
    """The value of a property, which lies below the element by these tags."""
    for tag in path:
        if (child := next((child for child in element if child.tag == tag), None)) is None:
            return default
        element = child
    return element.get("val", "")


def is_on(element: Element, *path: str) -> bool:
    return setting(element, *path, default="off") not in ("off", "0", "false")
