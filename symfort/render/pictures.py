"""A picture of the lecturer's own: an image file, or what Matplotlib drew."""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from symfort.support import limits
from symfort.support.errors import InputError

FOR_TEX, FOR_SCREEN = ("pdf", "png", "jpg"), ("svg", "png", "jpg")
_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"%PDF-": "pdf"}
MEDIA_TYPES = {"png": "image/png", "jpg": "image/jpeg", "svg": "image/svg+xml"}


@dataclass(frozen=True)
class Picture:
    """`files` holds its bytes, by the ending of each kind of file that it has."""

    origin: str
    files: Mapping[str, bytes]

    @classmethod
    def read(cls, path: Path) -> "Picture":
        try:
            with path.open("rb") as stream:
                data = stream.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None
        if len(data) > limits.FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {limits.FILE_BYTES // 10**6} MB")
        kinds = (kind for start, kind in _SIGNATURES.items() if data.startswith(start))
        kind = next(kinds, "svg" if b"<svg" in data[:4096] else None)
        if kind is None:
            raise InputError(f"{path}: a figure must be a PNG, JPEG, PDF or SVG file")
        return cls(str(path), {kind: data})

    @classmethod
    def of_plot(cls, figure: Any) -> "Picture":
        def saved(kind: str, **options: Any) -> bytes:
            stream = io.BytesIO()
            figure.savefig(stream, format=kind, bbox_inches="tight", **options)
            return stream.getvalue()

        files = {"pdf": saved("pdf", metadata={"CreationDate": None}), "png": saved("png", dpi=150)}
        return cls("a plot", files)

    def file(self, kinds: tuple[str, ...]) -> tuple[str, bytes]:
        """A name that only these bytes have, and the bytes, in the first kind that serves."""
        kind = next((kind for kind in kinds if kind in self.files), None)
        if kind is None:
            wanted = ", ".join(kinds).upper()
            raise InputError(f"{self.origin}: this format needs the figure as one of {wanted}")
        return f"picture-{hashlib.sha256(self.files[kind]).hexdigest()[:8]}.{kind}", self.files[
            kind
        ]
