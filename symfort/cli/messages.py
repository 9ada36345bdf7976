"""`symfort messages`."""

from argparse import ArgumentParser
from dataclasses import asdict

from symfort.cli.options import Flags, add_text_or_json
from symfort.cli.output import show, show_json
from symfort.support.escape import printable


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("languages", nargs="+", metavar="LANGUAGE", help="it, es, sr or FILE.po")
    parser.add_argument(
        "--update", action="store_true", help="first add the new messages to the file, or start it"
    )
    add_text_or_json(parser)


def run(flags: Flags, languages: list[str], update: bool, format: str) -> None:
    from symfort.catalogue import translations
    from symfort.support.catalogues import catalogue_path, forms

    paths, messages = list(map(catalogue_path, languages)), translations.all_messages()
    for path in paths if update else ():
        translations.update(path, messages)
    found = {path: translations.gaps_in(path, messages) for path in paths}
    if format == "json":
        return show_json([{"path": str(path)} | asdict(gaps) for path, gaps in found.items()])
    lines: list[str] = []
    for path, gaps in found.items():
        lines += (f"missing: {forms(source)[0]}" for source in gaps.missing)
        lines += (f"stale: {source}" for source in gaps.stale)
        lines += (f"{path}:{line}: {slip}" for line, slip in gaps.slips)
        lines.append(
            f"{path}: {len(messages)} messages, {len(gaps.missing)} missing, "
            f"{len(gaps.stale)} stale, {len(gaps.slips)} faulty"
        )
    return show("\n".join(map(printable, lines)))
