"""The macros that Sphinx, Jupyter Book, MyST and Quarto are configured to give a document.

A `conf.py` is parsed, and never run.
"""

import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from symfort.formula.macros import DEFINITION, Macro, Macros, brace_group
from symfort.sources.markdown_blocks import FRONT_MATTER
from symfort.sources.passages import Source, within_limit
from symfort.sources.shelf import Omission, Shelf, UnusableInputError, folders_above

if TYPE_CHECKING:
    import ast

_PROJECTS = ("conf.py", "_config.yml", "myst.yml", "_quarto.yml", "_quarto.yaml", "_output.yml")
_FOLDER_SETTINGS = "_metadata.yml"
_MAY_DEFINE = re.compile(r"\\|[Mm]acros|\.(?:tex|sty)\b|in[-_]header|before[-_]body")
_TABLES = ("macros", "Macros", "math")
_FILE = re.compile(r"[\w./ -]{1,200}\.(?:tex|sty)")
_PAGE = re.compile(r"[\w./ -]{1,200}\.(?:html|js|q?md)")
_HEADER_KEY = re.compile(r"header|before[-_]body")
_INCLUDE = re.compile(r"(?:\{\{< *include|\{include\}|\.\. include::) +([\w./-]{1,200})")
_SCRIPT_TABLE = re.compile(r"\b[Mm]acros[\"']?\s*:\s*(?=\{)")
_STRING = r"""(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_SCRIPT_ENTRY = re.compile(
    rf"(?P<name>\b\w+|{_STRING})\s*:\s*(?:\[\s*)?(?P<body>{_STRING})"
    rf"(?:\s*,\s*(?P<count>\d)(?:\s*,\s*(?P<default>{_STRING}))?\s*\])?"
)


def configured_macros(source: Source, shelf: Shelf) -> Macros:
    """From the nearest project, then the front matter, then the files that the text includes."""
    path, found = Path(source.path), _Definitions(shelf)
    for settings in _settings_files(path):
        shelf.widen_to(settings.parent)
        found.read_settings(settings)
    if matter := FRONT_MATTER.match(source.text):
        found.take_settings(path, matter["yaml"], first_line=2)
    for included in _INCLUDE.findall(source.text) if "include" in source.text else ():
        found.read_text(path.parent / included)
    return within_limit(found.macros, source)


def _settings_files(path: Path) -> list[Path]:
    """The outermost first, so that a nearer one wins."""
    found: list[Path] = []
    for folder in folders_above(path):
        found += [folder / _FOLDER_SETTINGS] * os.path.isfile(folder / _FOLDER_SETTINGS)
        if projects := [folder / name for name in _PROJECTS if os.path.isfile(folder / name)]:
            return [*projects, *reversed(found)]
    return found[::-1]


class _Definitions:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self.macros: Macros = {}

    def _consult(self, path: Path) -> str:
        try:
            return self._shelf.consult(path).text if os.path.isfile(path) else ""
        except UnusableInputError as error:
            self._shelf.omissions.append(Omission(str(path), 1, str(error)))
            return ""

    def read_settings(self, path: Path) -> None:
        self.take_settings(path, self._consult(path), first_line=1)

    def read_text(self, path: Path) -> None:
        self._take_text(path, self._consult(path))

    def take_settings(self, path: Path, text: str, first_line: int) -> None:
        if not _MAY_DEFINE.search(text):
            return
        try:
            entries = list(_entries(_python(text) if path.suffix == ".py" else _yaml(text), set()))
        except (SyntaxError, ValueError, RecursionError) as error:
            line = (getattr(error, "lineno", None) or 1) + first_line - 1
            reason = f"its macros were not read: {getattr(error, 'msg', error)}"
            self._shelf.omissions.append(Omission(str(path), line, reason))
            return
        for keys, value in entries:
            if isinstance(value, str):
                is_header = _PAGE.fullmatch(value) and _HEADER_KEY.search(" ".join(keys))
                if is_header or (_FILE.fullmatch(value) and "latex_documents" not in keys):
                    self.read_text(path.parent / value)
                else:
                    self._take_text(path, value)
        for keys, value in entries:  # what the web page shows comes before a preamble for print
            if isinstance(value, dict) and keys and keys[-1] in _TABLES:
                self._take_table(value)

    def _take_text(self, path: Path, text: str) -> None:
        if DEFINITION.search(text) or "\\usepackage" in text or "\\input" in text:
            from symfort.sources.tex import TexReader

            reader = TexReader(path, self._shelf)
            reader.macros = self.macros
            reader.skim_text(Source(str(path), text))
            self.macros = reader.macros
        for table in _SCRIPT_TABLE.finditer(text):
            self._take_table(dict(_script_entries(brace_group(text, table.end())[0])))

    def _take_table(self, table: dict[str, object]) -> None:
        """MathJax has a body, or a list that adds the count and a default. MyST may have a map."""
        macros = dict(self.macros)
        for name, value in table.items():
            value = value.get("macro") if isinstance(value, dict) else value
            body, count, default = [*(value if isinstance(value, list) else [value]), *[None] * 3][
                :3
            ]
            if isinstance(body, str):
                counts = re.findall(r"#(\d)", body) + re.findall(r"^\d$", str(count))
                macros["\\" + name.removeprefix("\\")] = Macro(
                    body, int(max(counts, default=0)), default if isinstance(default, str) else None
                )
        self.macros = macros


def _entries(
    value: object, seen: set[int], keys: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], object]]:
    """Every value with the keys that lead to it. One that has several names is visited once."""
    yield keys, value
    if isinstance(value, dict | list) and id(value) not in seen:
        seen.add(id(value))
        pairs = value.items() if isinstance(value, dict) else ((None, part) for part in value)
        for key, part in pairs:
            yield from _entries(part, seen, keys if key is None else (*keys, key))


def _script_entries(script: str) -> Iterator[tuple[str, object]]:
    def plain(string: str | None) -> str | None:
        return string and re.sub(r"\\([\\\"'])", r"\1", string[1:-1])

    for entry in _SCRIPT_ENTRY.finditer(script):
        name = entry["name"].strip("\"'").lstrip("\\")
        yield name, [plain(entry["body"]), entry["count"], plain(entry["default"])]


def _yaml(text: str) -> object:
    import yaml

    try:
        return yaml.load(text, yaml.BaseLoader)  # which builds only strings, lists and maps
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or "not valid YAML"
        raise SyntaxError(problem, ("", mark.line + 1 if mark else 1, 1, "")) from None


def _python(text: str) -> object:
    """The literal parts of what is assigned, each under the name or the key that it is given."""
    import ast

    with warnings.catch_warnings(action="ignore"):  # of a backslash in a plain string
        tree = ast.parse(text)
    names: dict[str, object] = {}
    assigned: list[object] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign) and node.value:
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            value = _literal(node.value, names)
            if isinstance(target, ast.Name):
                names[target.id] = value
                assigned.append({target.id: value})
            while isinstance(target, ast.Subscript):
                value, target = {str(_literal(target.slice, {})): value}, target.value
                assigned += [value] * isinstance(target, ast.Name)
        elif isinstance(node, ast.withitem | ast.Expr):
            call = node.context_expr if isinstance(node, ast.withitem) else node.value
            assigned += [_literal(call, names)] if isinstance(call, ast.Call) else []
    return assigned


def _literal(node: "ast.AST", names: dict[str, object]) -> object:
    """Any other expression gives the list of its parts, so the strings in it are still seen."""
    import ast

    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Name):
        return names.get(node.id)
    if isinstance(node, ast.Dict):
        table: dict[str, object] = {}
        for key, part in zip(node.keys, node.values, strict=True):
            value, name = _literal(part, names), key and _literal(key, names)
            table |= (
                {name: value} if isinstance(name, str) else value if isinstance(value, dict) else {}
            )
        return table
    if isinstance(node, ast.Call) and node.keywords and getattr(node.func, "id", "") == "dict":
        return {word.arg: _literal(word.value, names) for word in node.keywords if word.arg}
    return [
        _literal(part, names) for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)
    ]
