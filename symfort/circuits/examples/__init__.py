"""The studies that ship with the package."""

from pathlib import Path

from symfort.support.errors import InputError, unknown

EXAMPLES = {
    "radial": "a generator with a Dyn11 transformer and a line, in symbols",
    "two-ends": "a line fed from both ends, in per unit",
    "ungrounded": "an ungrounded system, in ohms",
}


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.toml")


def study_path(name: str | Path) -> Path:
    """The user's file, or else the example of that name."""
    path = Path(name)
    if path.suffix or path.parent != Path() or (path.exists() and not path.is_dir()):
        return path
    if path.name not in EXAMPLES:
        raise InputError(f"{name}: no such file, and {unknown('example', path.name, EXAMPLES)}")
    return example_path(path.name)
