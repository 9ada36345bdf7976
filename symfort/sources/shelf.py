"""The files that one document draws on: which it may read, how much, and what was left out."""

from dataclasses import dataclass
from pathlib import Path

from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import TextFile, read_text


@dataclass(frozen=True)
class Omission:
    """A file that a document names and that was not read. It is no link, so it has no verdict."""

    path: str
    line: int
    reason: str
    page: int = 0  # of a PDF, where it is a page that was not read


class UnusableInputError(InputError):
    """One input cannot be read. The rest of the document can."""


def repository_of(path: Path) -> Path | None:
    folder = path.resolve().parent
    return next((above for above in (folder, *folder.parents) if (above / ".git").exists()), None)


def folders_above(path: Path) -> list[Path]:
    """From the file's own folder up, and no further than its repository."""
    folder, top = path.resolve().parent, repository_of(path)
    return [above for above in (folder, *folder.parents) if not top or above.is_relative_to(top)]


class Shelf:
    """`checked` has each file whose text is checked, by the path that findings name.

    `consulted` are the files that gave only macros.
    """

    def __init__(self, path: Path, allow_outside: bool) -> None:
        self._path, self._allow_outside = path, allow_outside
        self._root = repository_of(path) or path.resolve().parent
        self._opened = self._checked_bytes = self._consulted_bytes = 0
        self.checked: dict[str, TextFile] = {}
        self.consulted: set[str] = set()
        self.omissions: list[Omission] = []

    def beside(self, other: Path) -> "Shelf":
        """An empty shelf for another document."""
        return Shelf(other, self._allow_outside)

    def widen_to(self, folder: Path) -> None:
        """Outside a repository, a document reaches as far as the project that holds it."""
        if self._root.is_relative_to(folder.resolve()):
            self._root = folder.resolve()

    def allows(self, path: Path) -> bool:
        return self._allow_outside or path.resolve().is_relative_to(self._root)

    def count(self, text: str) -> None:
        """Take note of text that is to be checked, and refuse what would take too long."""
        opened, closed = (text.count(brace) - text.count("\\" + brace) for brace in "{}")
        if opened - closed > limits.OPEN_BRACES:  # each costs a search for its end
            raise InputError(f"{self._path}: {opened - closed} of its braces are never closed")
        self._checked_bytes += len(text.encode(errors="replace"))
        if self._checked_bytes > limits.TEXT_BYTES:
            advice = "; check its chapters one by one" * (self._opened > 0)
            raise InputError(
                f"{self._path}: its text is longer than the limit of "
                f"{limits.TEXT_BYTES // 10**6} MB{advice}"
            )

    def take(self, path: Path) -> TextFile:
        self.checked[str(path)] = file = self._read(path)
        self.count(file.text)
        return file

    def consult(self, path: Path) -> TextFile:
        if self._consulted_bytes > limits.FILE_BYTES:
            raise UnusableInputError(f"the input file {path} is past the limit on inputs")
        file = self._read(path)
        self._consulted_bytes += len(file.text)
        self.consulted.add(str(path))
        return file

    def _read(self, path: Path) -> TextFile:
        self._opened += 1
        if not self.allows(path):
            raise UnusableInputError(
                f"the input file {path} was refused: it lies outside the document's "
                f"repository or folder; --allow-outside reads it"
            )
        if self._opened > limits.INPUT_FILES:
            raise UnusableInputError(f"the input file {path} is past the limit on inputs")
        try:
            return read_text(path)
        except InputError as error:
            raise UnusableInputError(str(error)) from None
