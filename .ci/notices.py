#!/usr/bin/env python3
"""Prints the licence notices of the crates that are compiled into the Python package.

usage: notices.py > python/THIRD-PARTY-NOTICES.txt
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
INTRODUCTION = """packbench's native module contains Rust's standard library (MIT OR Apache-2.0) and the crates below.
Where a crate offers MIT beside Apache-2.0, it is used under MIT. This file is made by .ci/notices.py."""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> set[tuple[str, str]]:
    """Names and versions."""
    flags = ["--package=packbench-python", "--edges=normal,no-proc-macro", "--prefix=none"]
    tree = cargo("tree", *flags, *(f"--target={target}" for target in TARGETS))
    return set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))


def notices_in(folder: Path, licence: str) -> list[str]:
    """Those in subfolders belong to bundled code, such as mimalloc's C source."""
    files = [file for file in folder.rglob("*") if re.match("licen[cs]e|copyright|notice", file.name, re.IGNORECASE)]
    files = sorted(file for file in files if file.is_file())
    if re.search("MIT( OR |/)|( OR |/)MIT", licence):
        files = [file for file in files if "apache" not in file.name.lower()] or files
    return [file.read_text(encoding="utf-8").strip() for file in files]


def main() -> None:
    linked = linked_crates()
    crates_by_notice: dict[str, set[str]] = defaultdict(set)
    for crate in json.loads(cargo("metadata", "--format-version=1"))["packages"]:
        is_ours = crate["source"] is None
        if is_ours or (crate["name"], crate["version"]) not in linked:
            continue
        notices = notices_in(Path(crate["manifest_path"]).parent, crate["license"])
        for notice in notices or [f"Its package has no licence file. See {crate['repository']}"]:
            crates_by_notice[notice].add(f"{crate['name']} ({crate['license']})")
    sections = sorted("\n".join(sorted(crates)) + f"\n\n{notice}" for notice, crates in crates_by_notice.items())
    sys.stdout.buffer.write((f"\n\n{'=' * 80}\n".join([INTRODUCTION, *sections]) + "\n").encode())


if __name__ == "__main__":
    main()
