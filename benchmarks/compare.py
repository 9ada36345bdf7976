"""Runs documents through two commits, and lists every verdict that changed, by rule.

    python benchmarks/compare.py OLD NEW PATH...

OLD and NEW are commits, or `.` for the working tree. Results are kept in build/compare, under the
code and the document that gave them, so only what is new is run. Delete that folder after changing
an input or a symfort.toml. Exits 1 if a verdict changed.
"""

import argparse
import hashlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CACHE = ROOT / "build" / "compare"
WORKING_TREE = "."
BATCH = 16  # documents for each process, so that a run that is stopped keeps most of its work

Result = dict[str, Any]  # one file of `symfort check --format json`


@dataclass(frozen=True)
class Change:
    rule: str
    before: str
    after: str
    place: str
    source: str


def git(*arguments: str) -> bytes:
    done = subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(arguments)}: {done.stderr.decode().strip()}")
    return done.stdout


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in parts)).hexdigest()[:24]


def package_files(version: str) -> dict[str, bytes]:
    if version == WORKING_TREE:
        files = (p for p in (ROOT / "symfort").rglob("*") if "__pycache__" not in p.parts)
        return {p.relative_to(ROOT).as_posix(): p.read_bytes() for p in files if p.is_file()}
    with tarfile.open(fileobj=io.BytesIO(git("archive", version, "symfort"))) as archive:
        members = ((member.name, archive.extractfile(member)) for member in archive)
        return {name: stream.read() for name, stream in members if stream}


def snapshot(version: str) -> Path:
    """A folder with that code. The working tree shares one with the commit that it becomes."""
    files = sorted(package_files(version).items())
    folder = CACHE / digest(*(name.encode() + b"\0" + data for name, data in files))
    if not folder.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=CACHE))
        for name, data in files:
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(data)
        scratch.rename(folder)
    return folder


def run(code: Path, documents: list[Path]) -> list[Result]:
    """A crash is put down to the document that causes it."""
    command = [sys.executable, "-c", "from symfort.cli import main; main()", "check"]
    done = subprocess.run(
        [*command, "--format", "json", *map(str, documents)],
        cwd=code,
        env=os.environ | {"PYTHONPATH": str(code)},
        capture_output=True,
        text=True,
    )
    if done.stdout:
        return list(json.loads(done.stdout)["files"])
    if len(documents) > 1:
        return [result for document in documents for result in run(code, [document])]
    return [{"findings": [], "error": done.stderr.strip().rpartition("\n")[2] or "it crashed"}]


def results(version: str, documents: list[Path]) -> list[Result]:
    code = snapshot(version)
    kept = {d: code / f"{digest(bytes(d), d.read_bytes())}.json" for d in documents}
    missing = [document for document in documents if not kept[document].exists()]
    for first in range(0, len(missing), BATCH):
        if sys.stderr.isatty():
            print(f"{version}: {len(missing) - first} to go ", end="\r", file=sys.stderr)
        batch = missing[first : first + BATCH]
        for document, result in zip(batch, run(code, batch), strict=True):
            if "checked as part of" in result.get("skipped", ""):  # it must not hang on the batch
                (result,) = run(code, [document])
            kept[document].write_text(json.dumps(result))
    return [json.loads(kept[document].read_text()) for document in documents]


def verdict(finding: Result | None) -> str:
    return "none" if finding is None else "query" if finding.get("query") else finding["verdict"]


def paired(old: list[Result], new: list[Result]) -> Iterator[tuple[Result | None, Result | None]]:
    """A link is known by its text and place. Its line moves with the part that is at fault."""
    for keys in (("end_line", "source"), ("line", "source"), ("line", "verdict"), ("line",)):
        waiting: dict[tuple[object, ...], list[Result]] = defaultdict(list)
        for finding in new:
            waiting[tuple(map(finding.get, ("path", "cell", *keys)))].append(finding)
        unmatched = []
        for finding in old:
            if partners := waiting[tuple(map(finding.get, ("path", "cell", *keys)))]:
                yield finding, partners.pop(0)
            else:
                unmatched.append(finding)
        old, new = unmatched, [finding for rest in waiting.values() for finding in rest]
    yield from ((finding, None) for finding in old)
    yield from ((None, finding) for finding in new)


def changes(name: str, old: Result, new: Result) -> Iterator[Change]:
    if old.get("error") != new.get("error"):
        states = ("error" if result.get("error") else "checked" for result in (old, new))
        yield Change("whole files", next(states), next(states), name, new.get("error", ""))
        return
    pairs = [
        (a or {}) | (b or {}) | {"pair": (a, b)}
        for a, b in paired(old["findings"], new["findings"])
    ]
    for link in sorted(pairs, key=lambda f: (f.get("path", ""), f.get("cell", 0), f["line"])):
        before, after = map(verdict, link["pair"])
        rules = [finding["rule"] for finding in link["pair"] if finding and "rule" in finding]
        if len(set(rules)) == 2:
            before += f" ({rules[0]})"
        if before != after:
            cell = f":cell {link['cell']}" if "cell" in link else ""
            place = f"{link.get('path', name)}{cell}:{link['line']}"
            yield Change(link.get("rule", "no rule"), before, after, place, link["source"])


def listing(found: list[Change], most: int | None) -> Iterator[str]:
    groups: dict[str, dict[tuple[str, str], list[Change]]] = defaultdict(lambda: defaultdict(list))
    for change in found:
        groups[change.rule][change.before, change.after].append(change)
    for rule in sorted(groups, key=lambda rule: (rule == "no rule", rule)):
        yield f"{rule}: {sum(map(len, groups[rule].values()))}"
        for (before, after), group in sorted(groups[rule].items()):
            yield f"  {before} -> {after}: {len(group)}"
            for change in group[:most]:
                source = " ".join(change.source.split())[:100]
                yield f"    {change.place}  {''.join(filter(str.isprintable, source))}"


def totals(old: list[Result], new: list[Result]) -> Iterator[str]:
    before, after = (
        Counter(verdict(f) for r in side for f in r["findings"]) for side in (old, new)
    )
    for name in ("proved", "assumed", "wrong", "query", "undecided", "unread"):
        yield f"{name:<10}{before[name]:>7}{after[name]:>7}{after[name] - before[name]:>+7}"


def main() -> int:
    sys.path.insert(0, str(ROOT))
    from symfort.sources.documents import documents_in

    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("old", help="a commit")
    parser.add_argument("new", help="a commit, or . for the working tree")
    parser.add_argument("paths", nargs="+", type=Path, help="documents, or folders of them")
    parser.add_argument("--most", type=int, metavar="N", help="list only N of each kind of change")
    given = parser.parse_args()
    names = [d for p in given.paths for d in (documents_in(p) if p.is_dir() else [p])]
    if absent := [str(name) for name in names if not name.is_file()]:
        parser.error(f"no such file: {', '.join(absent)}")
    documents = [name.resolve() for name in names]
    old, new = results(given.old, documents), results(given.new, documents)
    found = [c for n, a, b in zip(names, old, new, strict=True) for c in changes(str(n), a, b)]
    print(*listing(found, given.most), *totals(old, new), sep="\n")
    print(f"{len(found)} changed in {len(documents)} documents.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
