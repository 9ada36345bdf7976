"""`symfort list`."""

from argparse import ArgumentParser

from symfort.cli.options import Flags, add_text_or_json, notation_for
from symfort.cli.output import show, show_json


def add_arguments(parser: ArgumentParser) -> None:
    add_text_or_json(parser)


def run(flags: Flags, format: str) -> None:
    from symfort.catalogue.course import TOPICS, entries

    notation_for(flags)
    if format == "json":
        show_json([{"id": e.id, "chapter": e.chapter, "title": e.title} for e in entries()])
    else:
        chapters = (
            "\n".join([topic.title, *(f"  {e.id:<27}{e.title}" for e in topic.entries)])
            for topic in TOPICS
        )
        show("\n\n".join(chapters))
