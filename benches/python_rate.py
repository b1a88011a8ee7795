#!/usr/bin/env python3
"""The rate at which NumPy's PCG64 is tested through Python, as a ratio to a built-in generator's in the same run.

Usage: benches/python_rate.py [BUILT_IN [COUNT]]

Both are 64-bit generators, and take turns; each time is the best of three. Install the package with `pip install .`,
which builds for release. Exits with 1 if a ratio is under 80%.
"""

import sys
import time

import numpy
import rngbattery

TARGET = 0.8
ROUNDS = 3


def seconds(source: str | numpy.random.BitGenerator, battery: str, count: int) -> float:
    started = time.perf_counter()
    report = rngbattery.test(source, battery, count=count, progress=False)
    assert report.passed and report.values == count, report
    return time.perf_counter() - started


def main(built_in: str = "sfc64", count: str = str(2**27)) -> int:
    size, missed = int(count), False
    for battery in ["standard", "deep"]:
        rounds = [
            (seconds(built_in, battery, size), seconds(numpy.random.PCG64(1), battery, size)) for _ in range(ROUNDS)
        ]
        ours, numpys = (8 * size / 2**20 / min(times) for times in zip(*rounds, strict=True))
        print(f"{battery:<9} {built_in} {ours:5.0f} MiB/s   PCG64 {numpys:5.0f} MiB/s   {numpys / ours:.0%}")
        missed |= numpys < TARGET * ours
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
