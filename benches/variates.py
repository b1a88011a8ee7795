#!/usr/bin/env python3
"""Times `run --dist` against the same run on uniforms, on NumPy files of doubles in the same run.

Usage: benches/variates.py [RNGBATTERY [COUNT]]

Each time is the best of three, for the whole process with the default battery.
Exits with 1 if any distribution takes longer than its target allows.
"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy


def best_time(binary: str, path: Path, values: numpy.ndarray, flags: list[str]) -> float:
    numpy.save(path, values)
    command = [binary, "run", "--input", str(path), "--quiet", *flags]
    return min(timeit.repeat(lambda: subprocess.run(command, check=True), number=1, repeat=3))


def main(binary: str = "target/release/rngbattery", count: str = "10000000") -> int:
    rng, size = numpy.random.default_rng(1), int(count)
    cases = [
        ("normal", lambda: rng.normal(size=size), 1.5),
        ("gamma:shape=0.3,scale=2", lambda: rng.gamma(0.3, 2, size), 3.0),
        ("beta:a=2,b=5", lambda: rng.beta(2, 5, size), 3.0),
    ]
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.npy")
        uniform = best_time(binary, path, rng.random(size), [])
        print(f"{'uniforms':<24} {uniform:.2f} s")
        for spec, draw, target in cases:
            seconds = best_time(binary, path, draw(), ["--dist", spec])
            missed |= seconds > target * uniform
            print(f"{spec:<24} {seconds:.2f} s   {seconds / uniform:.2f} times as long (at most {target})")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
