"""The errata sheet, in the language spoken. Its formulas are printed from their trees."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from symfort.checker.findings import Edit, FileReport, Finding
from symfort.derivation.steps import Text
from symfort.formula.notation import ODI, with_decimal_sign
from symfort.formula.tree import ZERO, Condition, Equation
from symfort.proof.counterexamples import value_tree
from symfort.render.document import Block, Display, Document, Figure, Heading, Paragraph, Row
from symfort.render.pictures import Picture
from symfort.reports import words
from symfort.reports.crops import crops
from symfort.sources.transcripts import Spot
from symfort.support.messages import Message, listed, pieces, say, say_counted, spoken, translated

_SORTS = {
    "real": say("a real number"),
    "nonnegative": say("a real number that is not negative"),
    "angle": say("a real angle"),
    "matrix": say("a square matrix"),
    "vector": say("a column"),
    "identity": say("the identity"),
}
_CROP_WIDTH = 330  # points; narrower crops are padded, so that they all come out at one scale


def errata_sheet(
    reports: Sequence[FileReport], title: str = say("Errata"), has_crops: bool = True
) -> Document:
    amiss = list(words.in_order(reports, "wrong", "query"))
    operator = next((report.notation.operator for report, _ in amiss), "α")
    sheet = Document(translated(title), with_decimal_sign(replace(ODI, operator=operator)))
    sheet.blocks.append(_paragraph(*_summary(reports)))
    pictures = {
        report.path: crops(report, (f.spot for r, f in amiss if r is report), _CROP_WIDTH)
        for report in reports
        if has_crops
    }
    for report, finding in amiss:
        crop = pictures.get(report.path, {}).get(finding.spot) if finding.spot else None
        sheet.blocks += _entry(finding, report, crop)
    for report in reports:
        if report.error or report.skipped:
            cause = report.error or f"{report.path}: {report.skipped}"
            sheet.blocks.append(_paragraph(say("Not checked: {cause}.", cause=cause)))
        for gap in report.omissions:
            place = f"{gap.path}:{gap.line}"
            if gap.page:
                place = _in_file(gap.path, Spot(page=gap.page))
            told = say("{place}: not read: {cause}.", place=place, cause=gap.reason)
            sheet.blocks.append(_paragraph(told))
    return sheet


def _paragraph(*sentences: str) -> Paragraph:
    parts = [piece for sentence in sentences for piece in (" ", *pieces(sentence))]
    return Paragraph(cast(Text, tuple(parts[1:])))


def _summary(reports: Sequence[FileReport]) -> list[str]:
    links = sum(len(report.findings) for report in reports)
    if not links:
        return [say("Nothing was checked.")]
    files = sum(bool(report.findings) for report in reports)
    return [
        say_counted("{count} file was read.", "{count} files were read.", files),
        say(
            """Equalities: {links}. Proved: {proved}. Assumed: {assumed}. Wrong: {wrong}. Undecided:
            {undecided}, with queries on {queries}. Unread: {unread}.""",
            links=links,
            **words.counts(reports),
        ),
    ]


def _in_file(path: str, spot: Spot) -> str:
    return say("{first}, {others}", first=path, others=spot.words(with_heading=True))


def _entry(finding: Finding, report: FileReport, crop: bytes | None) -> Iterator[Block]:
    spot = finding.spot
    place = _in_file(finding.path, spot) if spot else words.place_of(finding, column=False)
    title = say("Query: {place}", place=place) if finding.is_query else place
    yield Heading(3, (translated(title),))
    lead = say("Read as:") if spot else say("Printed:")
    if crop:
        caption = (translated(say("As it stands on the page")),)
        yield Figure(Picture(finding.path, {"png": crop}), caption, "crop")
    if finding.printed:
        yield _paragraph(lead)
        yield Display((Row(finding.printed.first, finding.printed.second),))
    else:
        yield _paragraph(lead, finding.source)
    if finding.mended:
        if finding.has_rivals:
            yield _paragraph(say("One of several equally good fixes:"))
        else:
            yield _paragraph(say("Should read:") if finding.has_safe_fix else say("Could read:"))
        yield Display((Row(finding.mended.first, finding.mended.second),))
    yield from map(_paragraph, repairs_in_words(finding))
    yield _paragraph(*_why(finding, report))


def repairs_in_words(finding: Finding) -> Iterator[str]:
    """Those that have no formula to show for them."""
    edit = _edit_in_print if finding.spot else _edit
    if finding.fix and not finding.mended:
        yield say("Perhaps, {edits}.", edits=listed(*map(edit, finding.fix)))
    if finding.other_fix:
        yield say("Or, {edits}.", edits=listed(*map(edit, finding.other_fix)))


def _edit_in_print(edit: Edit) -> Message:
    if edit.old and edit.new:
        return say("put “{new}” for “{old}”", new=edit.new, old=edit.old)
    return say("insert “{new}”", new=edit.new) if edit.new else say("delete “{old}”", old=edit.old)


def _edit(edit: Edit) -> Message:
    values = {"line": edit.line, "column": edit.column, "old": edit.old, "new": edit.new}
    if edit.old and edit.new:
        return say("on line {line}, put “{new}” for “{old}”", **values)
    if edit.new:
        return say("on line {line}, insert “{new}” at column {column}", **values)
    return say("on line {line}, delete “{old}” at column {column}", **values)


def _why(finding: Finding, report: FileReport) -> Iterator[str]:
    if finding.reason:
        yield _as_sentence(finding.reason)
    if finding.known:
        yield say("It is compared with the course's derivation “{id}”.", id=finding.known)
    if finding.nonzero:
        conditions = (Condition(factor, "≠", ZERO) for factor in finding.nonzero)
        yield say("This holds where {conditions}.", conditions=listed(*conditions))
    for symbol, why in finding.sorts:
        sort = _SORTS.get(symbol.sort, symbol.sort)
        yield say("{symbol} is taken as {sort} ({why}).", symbol=symbol, sort=sort, why=why)
    if spots := dict.fromkeys(place.spot.words() for place in finding.uses if place.spot):
        yield say("Checked against: {places}.", places="; ".join(map(translated, spots)))
    elif finding.uses:
        places = [
            p.line if words.is_beside(p, finding) else words.place_of(p) for p in finding.uses
        ]
        yield say_counted(
            "Checked against line {lines}.",
            "Checked against lines {lines}.",
            len(places),
            lines=", ".join(map(str, places)),
        )
    if found := finding.refutation:
        values = [Equation(report.as_typed(s), value_tree(v)) for s, v in found.values.items()]
        sides = {"left": value_tree(found.left, 5), "right": value_tree(found.right, 5)}
        if found.entry is not None:
            yield say("Take entry {number} of each side.", number=found.entry + 1)
        if values:
            yield say(
                "With {values}, the left side is {left} and the right side is {right}.",
                values=listed(*values),
                **sides,
            )
        else:
            yield say("The left side is {left} and the right side is {right}.", **sides)


def _as_sentence(reason: str) -> str:
    """A message begins with a word, and so with a capital, unless it begins with a placeholder."""
    text = translated(reason)
    if isinstance(reason, Message) and not spoken().template(reason).startswith(("{", "$")):
        text = re.sub(r"[^\W\d_]", lambda letter: letter[0].upper(), text, count=1)
    return words.sentence(text)
