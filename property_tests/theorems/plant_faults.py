#!/usr/bin/env python3
"""Plants one-line faults in lib/, one at a time, and reports which suites catch each.

Usage: plant_faults.py [--jobs N] [--here] [--stale] [WORD...]
With words, only the faults whose name holds one. --here plants them in this checkout and its
build-dev, which saves a cold build, and restores each file. --stale builds nothing, and only checks
that each fault still fits the code. The exit status is 1 if one does not, if one survives, or if
one that is named "SUITE alone: ..." is caught by any other set of suites.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SUITES = [
    "Geometry",
    "Dichotomy",
    "Reduction",
    "Kinematic",
    "Roughness",
    "Periodicity",
    "Hausdorff",
]


class Fault(NamedTuple):
    name: str
    path: str
    right: str
    wrong: str


def read_faults() -> list[Fault]:
    text = re.sub(r"(?m)^#.*\n", "", (HERE / "faults.txt").read_text(encoding="utf-8"))
    records = [record.splitlines() for record in text.strip().split("\n\n")]
    return [Fault(name, path, right[2:], wrong[2:]) for name, path, right, wrong in records]


def copy_checkout(target: Path) -> None:
    for entry in ROOT.iterdir():
        if entry.is_file():
            shutil.copy2(entry, target)
        elif not entry.name.startswith((".", "build")):
            shutil.copytree(entry, target / entry.name)


def run_quietly(command: list[str], tree: Path) -> None:
    done = subprocess.run(command, cwd=tree, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")


def failing_suites(tree: Path, jobs: int) -> list[str]:
    """A crash or a hang counts as a failure. MPFR is asked only if double sees nothing."""
    run_quietly(["ninja", "-C", "build-dev", f"-j{jobs}", "theorems_tests"], tree)
    environment = {**os.environ, "RC_PARAMS": "seed=1 noshrink=1"}
    environment.pop("ANGSPEC_LONG_RUN", None)

    def fails(pattern: str) -> bool:
        command = ["build-dev/bin/theorems_tests", "--gtest_fail_fast", f"--gtest_filter={pattern}"]
        try:
            done = subprocess.run(
                command, cwd=tree, env=environment, capture_output=True, timeout=120, check=False
            )
        except subprocess.TimeoutExpired:
            return True
        return done.returncode != 0

    in_double = [suite.lower() for suite in SUITES if fails(f"{suite}.*_double")]
    return in_double or [f"{suite.lower()} (MPFR)" for suite in SUITES if fails(f"{suite}.*_mpfr")]


def source_of(fault: Fault, tree: Path) -> Path:
    return tree / "lib/angspec" / fault.path


def plant(faults: list[Fault], tree: Path, jobs: int) -> int:
    """Returns how many were caught as they should be."""
    if not (tree / "build-dev/build.ninja").exists():
        run_quietly(["cmake", "--preset", "dev"], tree)
    if failing := failing_suites(tree, jobs):
        sys.exit(f"these suites fail without any fault: {', '.join(failing)}")
    print("| fault | file | caught by |\n| --- | --- | --- |", flush=True)
    caught = 0
    for fault in faults:
        path = source_of(fault, tree)
        source = path.read_text(encoding="utf-8")
        try:
            path.write_text(source.replace(fault.right, fault.wrong), encoding="utf-8")
            suites = failing_suites(tree, jobs)
        finally:
            path.write_text(source, encoding="utf-8")
        suite, alone, _ = fault.name.partition(" alone: ")
        caught += suites == [suite] if alone else bool(suites)
        print(f"| {fault.name} | `{fault.path}` | {', '.join(suites) or 'NONE'} |", flush=True)
    return caught


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--here", action="store_true")
    parser.add_argument("--stale", action="store_true")
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    faults = [
        fault
        for fault in read_faults()
        if not arguments.words or any(word in fault.name for word in arguments.words)
    ]
    if not faults:
        sys.exit("no fault has such a name")
    stale = [
        fault.name
        for fault in faults
        if not (path := source_of(fault, ROOT)).exists()
        or path.read_text(encoding="utf-8").count(fault.right) != 1
    ]
    if stale:
        sys.exit(f"the files do not hold the text of these faults exactly once: {'; '.join(stale)}")
    if arguments.stale:
        print(f"All {len(faults)} faults fit the code.")
        return 0
    if arguments.here:
        caught = plant(faults, ROOT, arguments.jobs)
    else:
        with tempfile.TemporaryDirectory(prefix="angspec-faults-") as folder:
            copy_checkout(Path(folder))
            caught = plant(faults, Path(folder), arguments.jobs)
    print(f"\n{caught} of {len(faults)} faults were caught as they should be.")
    return 0 if caught == len(faults) else 1


if __name__ == "__main__":
    sys.exit(main())
