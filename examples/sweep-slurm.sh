#!/usr/bin/env bash
# A sweep as a Slurm job array, and its merge once all tasks have succeeded. If some ran out of
# time, run this again: each shard goes on where it stopped.
# Usage: sweep-slurm.sh SHARDS FILE.csv SYSTEM --vary ... [other flags of angspec sweep]
# sbatch takes the partition and the time limit from SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
[[ $# -ge 5 ]] || { sed -n 's/^# Usage/Usage/p' "$0" >&2; exit 2; }
declare -ri shards=$1
printf -v angspec %q "${ANGSPEC:-angspec}"
printf -v out %q "$2"
shift 2
printf -v flags '%q ' "$@"

array=$(sbatch --parsable --job-name angspec-sweep --array "1-$shards" <<END
#!/usr/bin/env bash
$angspec sweep $flags --threads "\${SLURM_CPUS_PER_TASK:-1}" \\
    --shard "\$SLURM_ARRAY_TASK_ID/$shards" --out $out.shards/"\$SLURM_ARRAY_TASK_ID".csv
END
)
sbatch --job-name angspec-merge --dependency "afterok:${array%%;*}" --kill-on-invalid-dep=yes <<END
#!/usr/bin/env bash
$angspec merge $out.shards/*.csv --out $out
END
