#!/usr/bin/env python3
"""Times the reading of text floats against numpy.loadtxt, on the same files in the same run.

Usage: benches/text_floats.py [RNGBATTERY [COUNT]]

Our time is that of the whole process, with detection and one cheap test; NumPy's is that of the call alone.
Exits with 1 if we are less than three times as fast on any file.
"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy

TARGET = 3
FORMS = {"shortest (Python)": "%r", "%.18e (savetxt)": "%.18e", "%.6f (C)": "%.6f"}


def best_time(action):
    return min(timeit.repeat(action, number=1, repeat=3))


def main(binary="target/release/rngbattery", count="4000000"):
    uniforms = numpy.random.default_rng(1).random(int(count)).tolist()
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "floats.txt")
        command = [binary, "run", "--input", path, "--test", "chi-square", "--threads", "1", "--quiet"]
        for name, form in FORMS.items():
            path.write_text("".join(form % uniform + "\n" for uniform in uniforms))
            ours = best_time(lambda: subprocess.run(command, check=True))
            theirs = best_time(lambda: numpy.loadtxt(path))
            ratios.append(theirs / ours)
            print(f"{name:<18} rngbattery {ours:.3f} s   loadtxt {theirs:.3f} s   {ratios[-1]:.1f}x")
    return int(min(ratios) < TARGET)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
