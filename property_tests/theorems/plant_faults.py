#!/usr/bin/env python3
"""Plants one-line faults in a copy of lib/, one at a time, and reports which suites catch each.

Usage: plant_faults.py [--jobs N] [WORD...]   With words, only the faults whose name holds one.
The exit status is 1 if a fault survives or no longer fits the code. The checkout is not changed.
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    faults = [
        fault
        for fault in read_faults()
        if not arguments.words or any(word in fault.name for word in arguments.words)
    ]
    if not faults:
        sys.exit("no fault has such a name")
    caught = 0
    with tempfile.TemporaryDirectory(prefix="angspec-faults-") as folder:
        tree = Path(folder)
        copy_checkout(tree)
        run_quietly(["cmake", "--preset", "dev"], tree)
        if failing := failing_suites(tree, arguments.jobs):
            sys.exit(f"these suites fail without any fault: {', '.join(failing)}")
        print("| fault | file | caught by |\n| --- | --- | --- |", flush=True)
        for fault in faults:
            path = tree / "lib/angspec" / fault.path
            source = path.read_text(encoding="utf-8")
            if source.count(fault.right) == 1:
                path.write_text(source.replace(fault.right, fault.wrong), encoding="utf-8")
                suites = failing_suites(tree, arguments.jobs)
                path.write_text(source, encoding="utf-8")
                caught += bool(suites)
                verdict = ", ".join(suites) or "NONE"
            else:
                verdict = "STALE: the file does not hold this text exactly once"
            print(f"| {fault.name} | `{fault.path}` | {verdict} |", flush=True)
    print(f"\n{caught} of {len(faults)} faults were caught.")
    return 0 if caught == len(faults) else 1


if __name__ == "__main__":
    sys.exit(main())
