#!/usr/bin/env bash
# Raises YARN's limit on open files, which a shuffle with many partitions can reach.
set -euo pipefail

folder="${DESTDIR:-}/etc/security/limits.d"
mkdir -p "$folder"
printf 'yarn - nofile %d\n' "$1" >"$folder/90-spark.conf"
