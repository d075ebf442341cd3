#!/bin/sh
# A Slurm job that queues itself again until the run is over:
#
#   sbatch job.slurm beam.petscrc runs/beam [cleave's options]
#
#SBATCH --ntasks=64
#SBATCH --time=04:00:00
seconds=14000 # short of that time by a few sweeps and a checkpoint

options=${1:?name the options file} out=${2:?name the results folder}
shift 2
entry() { grep -s "^  \"$1\":" "$out/run.json"; }

# -overwrite is for the first job alone.
start=$([ -f "$out/run.json" ] && echo -restart)
for word; do
  shift
  if [ "$word" = -overwrite ]; then start=-overwrite; else set -- "$@" "$word"; fi
done

before=$(cat "$out/run.json" 2>/dev/null)
steps=$([ "$start" = -restart ] && entry steps)
srun cleave -options_file "$options" -output "$out" -max_wall_time $seconds ${start:+"$start"} "$@"

# srun's status need not be cleave's, so run.json decides, unless it is an earlier job's.
case $(entry state) in *'"running"'*)
  echo "The run in $out was killed. Submit it again, without -overwrite, to carry on." >&2
  exit 1 ;;
esac
after=$(entry steps)
if [ "$(cat "$out/run.json" 2>/dev/null)" = "$before" ] || [ "$after" = "$steps" ] || [ "${after#*: }" = 0, ]; then
  echo "This job added no step to $out." >&2
  exit 1
fi
case $(entry state)$(entry message)$(entry unconverged_steps) in
  *'"stopped"'*-max_wall_time*) sbatch "$0" "$options" "$out" "$@" ;;
  *'"finished"'*'_steps": 0,') ;;
  *) exit 1 ;;
esac
