#!/usr/bin/env python3
"""Holds the structure of the source: the order of the library's folders, and thin front ends."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "lib" / "angspec"
# A folder includes only itself and those before it.
ORDER = [
    "scalar",
    "geometry",
    "cocycle",
    "dichotomy",
    "angular",
    "orbits",
    "theorems",
    "enclosures",
    "io",
    "systems",
    "run",
    "report",
]
FORWARDING = "// The released name of this"


def names_in(path: Path, table: str) -> list[str]:
    """The quoted words of one constexpr array."""
    match = re.search(table + r"\{(.*?)\};", path.read_text(), re.DOTALL)
    if match is None:
        raise SystemExit(f"{path} has no array '{table}'")
    return re.findall(r'"([^"]+)"', match[1])


def sources(folder: Path) -> Iterator[tuple[Path, int, str]]:
    for path in sorted(folder.rglob("*.?pp")):
        text = path.read_text()
        if FORWARDING not in text:
            for number, line in enumerate(text.splitlines(), 1):
                yield path, number, line


def library_faults() -> Iterator[str]:
    options = names_in(LIBRARY / "scalar" / "option.cpp", "identifiers")
    commands = names_in(LIBRARY / "scalar" / "option.cpp", "commands")
    flag = re.compile(r'[" ]--(' + "|".join(options).replace("_", "-") + r")(?![\w(\[;)-])")
    for path, number, line in sources(LIBRARY):
        place = f"{path.relative_to(ROOT)}:{number}"
        own = path.relative_to(LIBRARY).parts[0]
        included = re.match(r'#include "(\w+)/(\w+)', line)
        if included and included[1] != "angspec":
            yield f"{place}: the library includes {included[1]}/"
        elif included and path.parent != LIBRARY:
            if own not in ORDER:
                yield f"{place}: {own}/ has no place in the order"
            elif included[2] not in ORDER[: ORDER.index(own) + 1]:
                yield f"{place}: {own}/ includes {included[2]}/, which comes after it"
        if ('"' in line or "//" in line) and flag.search(line):
            yield f"{place}: a flag is spelled; use a mark of scalar/option.hpp"
        for mark in re.findall(r"‹([a-z_]+(?:\(\))?)[=›]", line):
            if mark not in options + commands:
                yield f"{place}: the mark ‹{mark}› names nothing"


def front_end_faults() -> Iterator[str]:
    for folder in ("cli", "python"):
        for path, number, line in sources(ROOT / folder):
            if re.search(r"(?<!py::)\bdetail::", line):
                yield f"{path.relative_to(ROOT)}:{number}: a front end uses the library's detail"


if __name__ == "__main__":
    faults = [*library_faults(), *front_end_faults()]
    print("\n".join(faults) or "The structure holds.")
    sys.exit(1 if faults else 0)
