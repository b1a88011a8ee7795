#!/usr/bin/env python3
"""Times the diagnosis against the default run that it follows. rngbattery is on PATH.

The diagnosis is the whole process less the `seconds` of its report, so its share includes starting and writing.
"""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy

VALUES = 1 << 25


def share(name: str, source: list[str]) -> None:
    shares = []
    for _ in range(3):
        started = time.perf_counter()
        done = subprocess.run(["rngbattery", "run", *source, "--json", "-"], capture_output=True, check=False)
        elapsed = time.perf_counter() - started
        report = json.loads(done.stdout)
        shares.append(elapsed / report["seconds"] - 1)
    print(f"{name:<14} {report['verdict']}  run {report['seconds']:.2f} s  after it {sorted(shares)[1]:.1%}")


def main() -> None:
    for generator in ["pcg32", "xorshift32", "mt19937", "randu"]:
        share(generator, ["--gen", generator])
    words = numpy.random.default_rng(1).integers(0, 2**32, VALUES, dtype=numpy.uint32)
    zero_page = words.copy()
    zero_page[5_000_000:5_001_024] = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, flawed in [("zero page", zero_page), ("larger of two", numpy.maximum(words, words[::-1] * 3))]:
            flawed.tofile(path := Path(folder, "words.bin"))
            share(name, ["--input", str(path)])


if __name__ == "__main__":
    main()
