#!/usr/bin/env bash
# A sweep in shards under GNU parallel. Run it again after an interruption, and it goes on.
# Usage: sweep-parallel.sh SHARDS FILE.csv SYSTEM --vary ... [other flags of angspec sweep]
# For several machines with a shared folder: PARALLEL='--sshlogin one,two --workdir .'
set -euo pipefail
[[ $# -ge 5 ]] || { sed -n 's/^# Usage/Usage/p' "$0" >&2; exit 2; }
readonly angspec=${ANGSPEC:-angspec}
declare -ri shards=$1
readonly out=$2
shift 2

seq "$shards" | parallel --quote \
    "$angspec" sweep "$@" --threads 1 --shard "{}/$shards" --out "$out.shards/{}.csv"
"$angspec" merge "$out.shards"/*.csv --out "$out"
