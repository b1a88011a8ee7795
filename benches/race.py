#!/usr/bin/env python3
"""Times how long each tool on PATH takes to report a failure on each stream, through a pipe.

The tools are rngbattery, PractRand's RNG_test and smokerand. STREAMS is a program such as the one built from
benches/streams.c. A dash is no failure within the cap.
"""
import argparse
import os
import shutil
import signal
import statistics
import subprocess
import threading
import time

# For each program: the shell command that tests stdin, and what it prints on a failure.
TOOLS = {
    "rngbattery": ("rngbattery run --battery deep --format u{bits} --quiet", "FAIL"),
    "RNG_test": ("stdbuf -oL RNG_test stdin{bits} -multithreaded", "FAIL"),
    "smokerand": ("for battery in express brief; do stdbuf -oL smokerand $battery stdin{wide_bits}; done", "FAIL"),
}


def time_to_failure(stream, tool, bits, cap):
    command, marker = TOOLS[tool]
    started = time.perf_counter()
    producer = subprocess.Popen(stream, stdout=subprocess.PIPE)
    tester = subprocess.Popen(
        command.format(bits=bits, wide_bits=max(int(bits), 32)),
        shell=True, stdin=producer.stdout, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True,
    )
    producer.stdout.close()
    watchdog = threading.Timer(cap, os.killpg, [tester.pid, signal.SIGKILL])
    watchdog.start()
    failed = any(marker.encode() in line for line in tester.stdout)
    seconds = time.perf_counter() - started
    watchdog.cancel()
    os.killpg(tester.pid, signal.SIGKILL)
    producer.kill()
    tester.wait(), producer.wait()
    return seconds if failed else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", metavar="STREAMS")
    parser.add_argument("names", nargs="*", help="streams to run; all by default")
    parser.add_argument("--tools", default=",".join(TOOLS))
    parser.add_argument("--cap", type=float, default=20)
    parser.add_argument("--seed", default="1")
    args = parser.parse_args()
    tools = [tool for tool in args.tools.split(",") if shutil.which(tool)]
    print("stream", *tools, sep="\t")
    flawed = []
    for line in subprocess.check_output([args.program], text=True).splitlines():
        name, bits, kind, _ = line.split("\t")
        if not args.names or name in args.names:
            times = [time_to_failure([args.program, name, args.seed], tool, bits, args.cap) for tool in tools]
            print(name, *(f"{seconds:.2f}" if seconds else "-" for seconds in times), sep="\t", flush=True)
            flawed += [times] if kind == "flawed" else []
    for tool, times in zip(tools, zip(*flawed)):
        mean = statistics.geometric_mean(seconds or args.cap for seconds in times)
        print(f"{tool}: caught {sum(map(bool, times))} of {len(times)}; geometric mean {mean:.3f} s, a miss as the cap")


if __name__ == "__main__":
    main()
