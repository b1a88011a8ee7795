"""Checked by mypy against the installed package, and not run."""

import array
import os
import random
from pathlib import Path

import numpy

import rngbattery

rng = numpy.random.default_rng(1)
rngbattery.test(numpy.random.PCG64(1), battery="full")
rngbattery.test(rng, progress=lambda now: print(now.values + 1))
rngbattery.test(rng.normal(size=9), dist="normal")
rngbattery.test(lambda n: rng.normal(size=n), count=1e6)
rngbattery.test(random.Random(1), time=5)
rngbattery.test(array.array("I"), range=(1, 6))
rngbattery.test(Path("capture.bin"), format="u8")
passed: bool = rngbattery.test(os.urandom).passed
bits: float = rngbattery.entropy(b"").min_entropy
rngbattery.test(5)  # type: ignore[arg-type]
rngbattery.test("pcg32").verdict = "pass"  # type: ignore[misc]
