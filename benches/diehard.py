#!/usr/bin/env python3
"""Compares the diehard battery with `dieharder`, which must be on PATH.

speed: both run every test of the battery on MT19937, with the same samples and repeats, one after the other.
power: both test Dieharder's own generators.
"""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Dieharder's -d for each test, and the parameters that are its -n.
NUMBERS = {
    "birthdays": 0, "operm5": 1, "rank-32x32": 2, "rank-6x8": 3, "bitstream": 4, "opso": 5, "oqso": 6, "dna": 7,
    "count-ones-stream": 8, "count-ones-byte": 9, "parking-lot": 10, "3d-spheres": 12, "squeeze": 13, "runs": 15,
    "craps": 16, "gcd": 17, "bit-distribution": 200, "minimum-distance": 201, "permutations": 202,
    "lagged-sums": 203, "byte-distribution": 205, "dct": 206, "fill-tree": 207, "fill-tree-bits": 208,
}  # fmt: skip
NTUPLES = ("bits", "dimensions", "length", "lag")
# These are run once by default, so their samples are scaled in place of their repeats.
SINGLE_SAMPLES = {"byte-distribution": 51_200_000, "dct": 50_000, "fill-tree": 15_000_000, "fill-tree-bits": 5_000_000}
LEAST_SAMPLES = 2560

# Dieharder's number, and the range that its output must be declared to have.
GENERATORS = {
    "borosh13": (0, "0..4294967295"), "coveyou": (2, "0..4294967295"), "r250": (16, "0..4294967295"),
    "ran3": (20, "0..999999999"), "rand": (21, "0..2147483647"), "rand48": (22, "0..4294967295"),
    "random32-glibc2": (30, "0..2147483647"), "randu": (41, "0..2147483647"), "vax": (59, "0..4294967295"),
    "transputer": (55, "0..4294967295"), "mt19937": (13, "0..4294967295"), "AES_OFB": (205, "0..4294967295"),
}  # fmt: skip


def battery(repeats, only):
    """Yields each test of the battery as (name, our spec, Dieharder's arguments), scaled to `repeats` of 100."""
    for line in (ROOT / "batteries/diehard.yaml").read_text().splitlines():
        if not line.startswith("  - diehard-"):
            continue
        name, _, given = line.removeprefix("  - diehard-").partition(":")
        if only and name not in only:
            continue
        params = dict(pair.split("=") for pair in given.split(",") if pair)
        theirs = ["-d", NUMBERS[name]] + [word for key in NTUPLES if key in params for word in ("-n", params[key])]
        if name in SINGLE_SAMPLES:
            params.update(repeats=1, samples=max(SINGLE_SAMPLES[name] * repeats // 100, LEAST_SAMPLES))
            theirs += ["-t", params["samples"]]
        elif name == "minimum-distance" and "samples" in params:
            params["repeats"], theirs = repeats, ["-d", 11]
        elif name == "minimum-distance":
            params["repeats"] = 10 * repeats
            theirs += ["-t", 10_000]
        else:
            params["repeats"] = repeats
        spec = f"diehard-{name}:" + ",".join(f"{key}={value}" for key, value in params.items())
        yield name, spec, [str(word) for word in theirs + ["-p", params["repeats"]]]


def timed(command, **options):
    """Returns the command's output, and its seconds on the clock and on the CPU."""
    cpu = lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    start, cpu_before = time.perf_counter(), cpu()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    if done.returncode > 1 or not done.stdout:
        sys.exit(f"{command[0]} ended with {done.returncode}")
    return done.stdout, time.perf_counter() - start, cpu() - cpu_before


def ours(binary, source, tests, **options):
    flags = [word for _, spec, _ in tests for word in ("--test", spec)]
    output, seconds, cpu = timed([binary, "run", *source, *flags, "--json", "-"], **options)
    report = json.loads(output)
    if any(result["status"] == "skipped" for result in report["results"]):
        sys.exit("a test was skipped, so the comparison would not be fair")
    return report, seconds, cpu


def theirs(generator, tests):
    """Yields each test's name, whether it failed, and its seconds."""
    for name, _, arguments in tests:
        # Without the header, it does not spend time measuring the generator.
        command = ["dieharder", "-g", str(generator), "-S", "1", "-D", "pvalues", "-D", "assessment", *arguments]
        output, seconds, _ = timed(command)
        failures = [float(line.split("|")[0]) for line in output.splitlines() if "FAILED" in line]
        # With few repeats, its second-level test often gives a sound generator a p-value of 1, and fails it.
        yield name, any(p < 0.5 or arguments[-1] == "1" for p in failures), seconds


def speed(args, tests):
    print(f"{'test':<20}{'dieharder':>11}{'rngbattery':>12}{'ratio':>8}")
    row = lambda name, slow, fast: print(f"{name:<20}{slow:>10.2f}s{fast:>11.3f}s{slow / fast:>8.1f}", flush=True)
    source, total = ["--gen", "mt19937"], 0
    for name in dict.fromkeys(name for name, _, _ in tests):
        group = [test for test in tests if test[0] == name]
        seconds = sum(seconds for _, _, seconds in theirs(GENERATORS["mt19937"][0], group))
        row(name, seconds, ours(args.binary, source, group)[1])
        total += seconds
    _, seconds, cpu = ours(args.binary, source, tests)
    row("all in one run", total, seconds)
    row("  by CPU time", total, cpu)


def power(args, tests):
    missed = []
    for name in args.generators:
        number, span = GENERATORS[name]
        command = ["dieharder", "-g", str(number), "-S", "1", "-o", "-O", "0", "-t", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            try:
                report = ours(args.binary, ["--format", "u32", "--range", span], tests, stdin=writer.stdout)[0]
            finally:
                writer.kill()
        here = {result["test"].removeprefix("diehard-") for result in report["results"] if result["status"] == "fail"}
        there = {test for test, failed, _ in theirs(number, tests) if failed}
        print(f"{name}: {report['verdict']}; tests failed: {len(here)} here, {len(there)} in dieharder", flush=True)
        for title, names in [("both", here & there), ("only here", here - there), ("only there", there - here)]:
            if names:
                print(f"  {title}: {' '.join(sorted(names))}", flush=True)
        if there and not here:
            missed.append(name)
    if missed:
        sys.exit(f"dieharder fails these and we do not: {' '.join(missed)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mode", choices=["speed", "power"])
    parser.add_argument("--repeats", type=int, default=5, help="100 is full size (default: 5)")
    parser.add_argument("--tests", nargs="+", choices=NUMBERS, metavar="TEST", help="such as birthdays (default: all)")
    parser.add_argument("--generators", nargs="+", choices=GENERATORS, default=GENERATORS, metavar="NAME")
    parser.add_argument("--binary", default=str(ROOT / "target/release/rngbattery"))
    args = parser.parse_args()
    for program in ("dieharder", args.binary):
        if not shutil.which(program):
            sys.exit(f"{program} was not found")
    {"speed": speed, "power": power}[args.mode](args, list(battery(args.repeats, args.tests)))


if __name__ == "__main__":
    main()
