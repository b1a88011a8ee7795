#!/bin/sh
# A campaign under GNU parallel, which can also spread the shards over machines that share the folder (--sshlogin).
#
#   examples/parallel.sh 16 results --gen pcg32 --gen sfc64 --seeds 1..1000

shards=${1:?give a number of shards, a folder, and then the flags of rngbattery compare}
folder=${2:?give a folder, and then the flags of rngbattery compare}
shift 2
rngbattery=${RNGBATTERY:-rngbattery}

# The shards' own verdicts are dropped, because the merge gives the whole one and names whatever is missing.
seq "$shards" | parallel --quote "$rngbattery" compare "$@" --out "$folder" --threads 1 --shard "{}/$shards" >/dev/null
exec "$rngbattery" merge "$folder"
