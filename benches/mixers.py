#!/usr/bin/env python3
"""Runs `rngbattery mixer` on the finalisers of mixers.c, and PractRand on the same patterns.

PractRand judges each pattern just once, at the size where rngbattery's first one fails. That is the least work with
which it could do as well. It then gets rngbattery's worst pattern, until it fails it or reaches the cap.
rngbattery, RNG_test and cc must be on PATH, and NumPy installed.
"""
import argparse
import ctypes
import itertools
import json
import os
import re
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

HERE = Path(__file__).resolve().parent
# PractRand reads this far ahead of what it tests.
READ_AHEAD = 1 << 16


def reversed_bits(words: np.ndarray) -> np.ndarray:
    table = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], dtype=np.uint8)
    return table[words.byteswap().view(np.uint8)].view(np.uint64)


def inputs(pattern: str, count: int) -> np.ndarray:
    words = np.arange(count, dtype=np.uint64)
    if "weight" in pattern:
        # From the top bit down, combinations come in falling order.
        of_weight = (list(itertools.combinations(range(63, -1, -1), weight))[::-1] for weight in range(65))
        places = itertools.islice(itertools.chain.from_iterable(of_weight), count)
        words = np.array([sum(1 << bit for bit in bits) for bits in places], dtype=np.uint64)
    if "Gray" in pattern:
        words ^= words >> np.uint64(1)
    if step := re.search(r"step (\w+)", pattern):
        words *= np.uint64(int(step[1], 0))
    if "bit-reversed" in pattern:
        words = reversed_bits(words)
    if turn := re.search(r"left by (\d+)", pattern):
        words = words << np.uint64(turn[1]) | words >> np.uint64(64 - int(turn[1]))
    return ~words if re.search("complemented|high weight", pattern) else words


def stream(library: str, pattern: str, size: int) -> bytes:
    words = inputs(pattern, (size + READ_AHEAD) // 8)
    ctypes.CDLL(library).rngbattery_mix(ctypes.c_void_p(words.ctypes.data), ctypes.c_size_t(len(words)))
    return words.tobytes()


def practrand(data: bytes, least: int, most: int) -> int | None:
    """The logarithm of the bytes at which it first fails the data."""
    command = ["RNG_test", "stdin64", "-tlmin", f"{least >> 10}KB", "-tlmax", f"{most >> 10}KB"]
    text = subprocess.run(command, input=data, capture_output=True).stdout.decode()
    if "length=" not in text:
        raise SystemExit(f"PractRand tested nothing: {text}")
    return int(re.findall(r"\(2\^(\d+) bytes\)", text.split("FAIL")[0])[-1]) if "FAIL" in text else None


def compare(name: str, library: str, cap: int) -> None:
    started = time.perf_counter()
    done = subprocess.run(["rngbattery", "mixer", "--lib", library, "--json", "-"], capture_output=True)
    ours, patterns = time.perf_counter() - started, json.loads(done.stdout)["mixers"][0]["patterns"]
    size = patterns[0]["bytes"]
    streams = [stream(library, pattern["name"], size) for pattern in patterns]
    started = time.perf_counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failed = sum(at is not None for at in pool.map(lambda data: practrand(data, size, size), streams))
    theirs = time.perf_counter() - started
    on_worst = practrand(stream(library, patterns[0]["name"], cap), size, cap)
    own_failed = sum(pattern["status"] == "fail" for pattern in patterns)
    figures = size, own_failed, failed, f"2^{on_worst}" if on_worst else "-", f"{ours:.2f}", f"{theirs:.0f}"
    print(name, *figures, f"{theirs / ours:.0f}", sep="\t", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=["murmur3", "splitmix", "moremur", "rrmxmx"])
    parser.add_argument("--cap", type=int, default=256, help="MiB of the worst pattern")
    args = parser.parse_args()
    print("mixer", "bytes", "we fail", "it fails", "its bytes", "our s", "its s", "ratio", sep="\t")
    with tempfile.TemporaryDirectory() as scratch:
        for name in args.names:
            library = f"{scratch}/{name}.so"
            flags = ["-O2", "-shared", "-fPIC", f"-DMIXER={name}", "-I", HERE.parent / "include"]
            subprocess.run(["cc", *flags, HERE / "mixers.c", "-o", library], check=True)
            compare(name, library, args.cap << 20)


if __name__ == "__main__":
    main()
