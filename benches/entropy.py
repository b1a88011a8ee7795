#!/usr/bin/env python3
"""Times `rngbattery entropy` against NIST's ea_non_iid and ea_iid, all on PATH, and reports each one's peak memory.

The inputs are a million samples each, made from a fixed seed. A peer that passes the cap is stopped, and its ratio is
then a lower bound. With --scaling it times rngbattery alone, on one and on ten million samples.
"""
import argparse
import os
import random
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

MILLION = 10**6
PIECE = 10**5


@dataclass
class Cost:
    seconds: float
    mebibytes: float
    was_stopped: bool

    def __str__(self) -> str:
        return f"{'>' if self.was_stopped else ''}{self.seconds:.2f} s, {self.mebibytes:.0f} MiB"


def uniform(rng: random.Random) -> Iterator[bytes]:
    while True:
        yield rng.randbytes(PIECE)


def bell(rng: random.Random) -> Iterator[bytes]:
    """Independent readings of an 8-bit converter."""
    while True:
        yield bytes(round(rng.gauss(128, 10)) % 256 for _ in range(PIECE))


def fair_bits(rng: random.Random) -> Iterator[bytes]:
    return (bytes(byte % 2 for byte in piece) for piece in uniform(rng))


def oscillator(rng: random.Random) -> Iterator[bytes]:
    """Bits sampled from a square wave whose phase wanders."""
    phase = 0.0
    while True:
        yield bytes(int(phase := phase + rng.gauss(0.1, 0.15)) % 2 for _ in range(PIECE))


def cycle(rng: random.Random) -> Iterator[bytes]:
    piece = rng.randbytes(1000) * (PIECE // 1000)
    while True:
        yield piece


def stuck(rng: random.Random) -> Iterator[bytes]:
    """Zeros, after a short start."""
    yield rng.randbytes(100) + bytes(PIECE - 100)
    while True:
        yield bytes(PIECE)


Noise = Callable[[random.Random], Iterator[bytes]]


def write(noise: Noise, samples: int, folder: Path) -> str:
    """A piece at a time, because a child's peak memory starts from this process's."""
    path = folder / "samples.bin"
    with path.open("wb") as file:
        file.writelines(piece for _, piece in zip(range(samples // PIECE), noise(random.Random(1))))
    return str(path)


def measure(command: list[str], cap: float) -> Cost:
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    watchdog = threading.Timer(cap, process.kill)
    watchdog.start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    watchdog.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 and seconds < cap:
        raise SystemExit(f"{' '.join(command)} ended with {process.returncode}")
    return Cost(seconds, usage.ru_maxrss / 1024, process.returncode != 0)


def race(folder: Path, cap: float) -> None:
    print("input", "peer", "theirs", "ours", "ratio", sep="\t")
    heats = [(uniform, "ea_non_iid"), (uniform, "ea_iid"), (bell, "ea_iid"), (fair_bits, "ea_iid"), (oscillator, "ea_iid")]
    for noise, peer in heats:
        path = write(noise, MILLION, folder)
        ours = measure(["rngbattery", "entropy", "--input", path] + ["--iid"] * (peer == "ea_iid"), cap)
        theirs = measure([peer, path], cap)
        ratio = f"{'>' if theirs.was_stopped else ''}{theirs.seconds / ours.seconds:.0f}"
        print(noise.__name__, peer, theirs, ours, ratio, sep="\t", flush=True)


def scale(folder: Path, cap: float) -> None:
    print("input", "1 million", "10 million", sep="\t")
    for noise in [uniform, cycle, stuck]:
        costs = [
            measure(["rngbattery", "entropy", "--input", write(noise, samples, folder)], cap)
            for samples in [MILLION, 10 * MILLION]
        ]
        print(noise.__name__, *costs, sep="\t", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cap", type=float, default=30, help="seconds after which a program is stopped")
    parser.add_argument("--scaling", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (scale if args.scaling else race)(Path(folder), args.cap)


if __name__ == "__main__":
    main()
