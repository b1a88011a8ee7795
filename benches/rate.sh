#!/usr/bin/env bash
# The rate at which `deep` and PractRand test a sound stream from a pipe, beside that of only reading the pipe.
#
#   benches/rate.sh BITS GIBIBYTES PRODUCER [ARGUMENT...]
#
# rngbattery, RNG_test and GNU time must be on PATH. Each time includes the program's start.
set -eu
bits=$1 gibibytes=$2
producer=("${@:3}")
figures=$(mktemp)
trap 'rm -f "$figures"' EXIT

measure() {
    "${producer[@]}" | env time --format='%e %M' --output="$figures" "$@" >/dev/null
    awk -v name="$1" -v size="$gibibytes" \
        '{ printf "%-10s %7.1f s %6.0f MiB/s %6.0f MiB of memory\n", name, $1, 1024 * size / $1, $2 / 1024 }' "$figures"
}

measure dd bs=1M count="${gibibytes}K" iflag=fullblock status=none
measure rngbattery run --battery deep --format "u$bits" --limit "${gibibytes}GiB"
measure RNG_test "stdin$bits" -multithreaded -tlmin "${gibibytes}GB" -tlmax "${gibibytes}GB"
