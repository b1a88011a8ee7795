#!/usr/bin/env bash
# Times `--battery nist` and NIST's reference program on the same file, and checks that their summaries agree.
#
#   NIST_TEMPLATES=sts/templates benches/nist.sh [SEQUENCES]
#
# `assess` (built with -O2) must be on PATH. NIST_TEMPLATES names the templates folder of its source tree, and
# RNGBATTERY another build than target/release. The reference takes about four minutes on the default 100 sequences.
set -euo pipefail
export LC_ALL=C

sequences=${1:-100}
rngbattery=$(realpath "${RNGBATTERY:-$(dirname "$0")/../target/release/rngbattery}")
assess=$(command -v assess) || { echo "assess is not on PATH" >&2; exit 2; }
assess=$(realpath "$assess")
templates=$(realpath "${NIST_TEMPLATES:-$(dirname "$assess")/templates}")
[ -f "$templates/template9" ] || { echo "set NIST_TEMPLATES to the reference's templates folder" >&2; exit 2; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
ln -s "$templates" templates
mkdir -p experiments/AlgorithmTesting/{Frequency,BlockFrequency,CumulativeSums,Runs,LongestRun,Rank,FFT,Universal} \
    experiments/AlgorithmTesting/{NonOverlappingTemplate,OverlappingTemplate,ApproximateEntropy,Serial} \
    experiments/AlgorithmTesting/{RandomExcursions,RandomExcursionsVariant,LinearComplexity}
"$rngbattery" gen --gen pcg32 --format u32 --count $((sequences * 31250)) >input.bin

# Its answers: a file, its name, all tests, default parameters, how many sequences, binary. It exits with 1 when done.
reference() { printf '%s\n' 0 input.bin 1 0 "$sequences" 1 | "$assess" 1000000 >assess.log || true; }
ours() { "$rngbattery" run --battery nist --input input.bin --format u32 --json ours.json "$@" >ours.log; }
seconds() { TIMEFORMAT=%R; { time "$@" 2>&3; } 3>&2 2>&1; }

theirs=$(seconds reference)
every_core=$(seconds ours)
one_thread=$(seconds ours --threads 1)

python3 - "$theirs" "$every_core" "$one_thread" <<'PYTHON'
import json
import re
import sys

theirs, every_core, one_thread = map(float, sys.argv[1:])
with open("experiments/AlgorithmTesting/finalAnalysisReport.txt") as report:
    rows = [line.replace("*", "").split() for line in report if re.match(r"( *\d+ +){10}", line)]
with open("ours.json") as report:
    results = json.load(report)["results"]


def agrees(row, details):
    if details is None:
        return not any(map(int, row[:10]))
    uniformity = details["uniformity_p"]
    return (
        list(map(int, row[:10])) == details["bins"]
        and (row[10] == "----" if uniformity is None else abs(float(row[10]) - uniformity) <= 2e-6)
        and row[11] == f"{details['passed']}/{details['sequences']}"
    )


agreeing = sum(agrees(row, result.get("details")) for row, result in zip(rows, results))
print(f"assess                  {theirs:8.2f} s")
print(f"rngbattery              {every_core:8.2f} s  {theirs / every_core:5.0f} times as fast")
print(f"rngbattery --threads 1  {one_thread:8.2f} s  {theirs / one_thread:5.0f} times as fast")
print(f"{agreeing} of {len(results)} summary rows agree")
sys.exit(agreeing != len(results))
PYTHON
