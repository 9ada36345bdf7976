"""A lecturer's own Jinja template round the body of a document, run in Jinja's sandbox."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from symfort.formula.macros import DEFINITION, Macro, Macros, define
from symfort.support.errors import InputError, KindError
from symfort.support.files import read_text
from symfort.support.messages import spoken

# Braces that are LaTeX's and not Jinja's: {{{ title }}}, {% at the end of a line, {#1} and {{\bf.
_BRACE_OF_TEX = re.compile(r"\{(?=\{\{|%\s*$|#\d|\{\\)", re.MULTILINE)


@dataclass(frozen=True)
class Page:
    """A document in one format: `whole` as symfort sets it, and its parts for a template."""

    whole: str
    title: str
    author: str
    preamble: str
    body: str


@dataclass(frozen=True)
class Template:
    path: Path
    source: str

    @classmethod
    def read(cls, path: Path) -> "Template":
        return cls(path, read_text(path).text)

    def filled(self, page: Page) -> str:
        """The parts of the page are already escaped for its format."""
        from jinja2 import StrictUndefined, TemplateSyntaxError  # slow to import
        from jinja2.sandbox import SandboxedEnvironment

        values = {name: part for name, part in vars(page).items() if name != "whole"}
        values["language"] = spoken().tag
        sandbox = SandboxedEnvironment(undefined=StrictUndefined, keep_trailing_newline=True)
        try:
            template = sandbox.from_string(_BRACE_OF_TEX.sub('{{ "{" }}', self.source))
            text = template.render(values)
        except TemplateSyntaxError as error:
            raise InputError(f"{self.path}:{error.lineno}: {error.message}") from None
        except Exception as error:  # a template is a program, and may fail in any way
            names = ", ".join(values)
            raise InputError(f"{self.path}: {error}; a template may use {names}") from None
        if not re.search(r"\{[{%][^}]*\bbody\b", self.source):
            raise InputError(f"{self.path}: the template has no {{{{ body }}}} for the document")
        return text


def macros_in(given: str | Mapping[str, str]) -> Macros:
    """From LaTeX that holds definitions, or from bodies by their names."""
    if isinstance(given, str):
        macros: Macros = {}
        for match in DEFINITION.finditer(re.sub(r"(?<!\\)%.*", "", given)):
            macros = define(match, macros)[0]
        return macros
    if not isinstance(given, Mapping) or not all(
        isinstance(name, str) and isinstance(body, str) and re.fullmatch(r"\\?[A-Za-z]+", name)
        for name, body in given.items()
    ):
        raise KindError(f"macros: must be LaTeX or map names to LaTeX, but got {given!r}")
    return {
        "\\" + name.lstrip("\\"): Macro(body, max(map(int, re.findall(r"#(\d)", body)), default=0))
        for name, body in given.items()
    }
