#!/usr/bin/env bash
# A script action that looks at a node. DESTDIR is put before each path, as in the library's own script.
#   record       notes whether the libraries came before this script
#   report URI   prints what the node has, and the job's report at URI
#   fail         fails after a moment, on purpose
set -u

readonly ROOT="${DESTDIR:-}"
readonly RUNS="$ROOT/var/tmp/verify-runs"

say() { printf 'verify %s=%s\n' "$1" "$2"; }

# The MiB that are left when YARN's containers are not counted.
memory_for_containers() {
  local available containers
  available=$(awk '$1 == "MemAvailable:" { print $2 }' "$ROOT/proc/meminfo")
  containers=$(ps -eww -o rss,args | awk '/container_[0-9e]/ { sum += $1 } END { print sum + 0 }')
  echo $(((available + containers) / 1024))
}

case $1 in
  record)
    mkdir -p "${RUNS%/*}"
    if [[ -e $ROOT/usr/libs/sparklibs/greeter.jar ]]; then echo after; else echo before; fi >>"$RUNS"
    ;;
  report)
    say bash "${BASH_VERSINFO[0]}.${BASH_VERSINFO[1]}"
    say flock "$(command -v flock)"
    say python "$("$ROOT/usr/bin/miniforge/envs/py38/bin/python" -V 2>/dev/null)"
    say conda "$(find "$ROOT"/usr/bin/miniforge/{bin,condabin}/conda 2>/dev/null | head -n 1)"
    say jars "$(cd "$ROOT/usr/libs/sparklibs" && echo *.jar)"
    say runs "$(paste -s -d ' ' "$RUNS")"
    if [[ -r $ROOT/proc/meminfo ]]; then say memory "$(memory_for_containers)"; fi
    if [[ $HOSTNAME == hn0* ]]; then say job "$(hadoop fs -cat "$2" </dev/null)"; fi
    ;;
  fail)
    sleep 3
    echo "This script fails on purpose." >&2
    exit 3
    ;;
esac
