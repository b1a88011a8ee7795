#!/usr/bin/env python3
"""Pipes a sound generator into `deep` from many seeds, and counts the verdicts. rngbattery must be on PATH.

  false_alarms.py GENERATOR BITS SIZE FIRST_SEED SEEDS      such as: sfc64 8 256MiB 1 200
"""
import json
import subprocess
import sys
from collections import Counter


def verdict(generator: str, bits: str, size: str, seed: int) -> str:
    produce = ["rngbattery", "gen", "--gen", generator, "--seed", str(seed)]
    test = ["rngbattery", "run", "--battery", "deep", "--format", f"u{bits}", "--limit", size, "--json", "-"]
    with subprocess.Popen(produce, stdout=subprocess.PIPE) as producer:
        done = subprocess.run(test, stdin=producer.stdout, capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise SystemExit(f"seed {seed}: exit {done.returncode}: {done.stderr}")
    report = json.loads(done.stdout)
    for result in report["results"]:
        if result["status"] in ("fail", "suspect"):
            print(f"seed {seed}: {result['status']}: {result['label']}, log10 p = {result['log10_p']:.1f}", flush=True)
    return str(report["verdict"])


def main() -> None:
    if len(sys.argv) != 6:
        raise SystemExit(__doc__)
    generator, bits, size = sys.argv[1:4]
    first, seeds = map(int, sys.argv[4:])
    verdicts = Counter(verdict(generator, bits, size, seed) for seed in range(first, first + seeds))
    print(f"{generator} as {bits} bits, {seeds} seeds to {size}: {verdicts['fail']} fail, {verdicts['suspect']} suspect")


if __name__ == "__main__":
    main()
