#!/usr/bin/env bash
# Puts a cluster's libraries on this node. Part of pulumi-hdinsight-spark.
#
#   stage-libraries.sh stage MANIFEST_URI MANIFEST_SHA256
#   stage-libraries.sh unstage
#
# A set is built aside and comes into use when one link, `current`, is renamed:
#
#   /usr/libs/sparklibs -> hdinsight-spark/current/jars
#   /usr/libs/pylibs    -> hdinsight-spark/current/python
#   /usr/libs/hdinsight-spark/current -> sets/set.XXXXXX
#
# DESTDIR is put before each of those paths. Only bash 3.2 features are used, so that macOS can run this too.
set -o errexit -o errtrace -o pipefail
shopt -s nullglob dotglob
umask 022
unset PYTHONPATH PYTHONHOME

readonly FORMAT=1
readonly LIBS="${DESTDIR:-}/usr/libs"
readonly BUILT_IN_PYTHON="${DESTDIR:-}/usr/bin/miniforge/envs/py38/bin/python"
readonly JUPYTER_CONFIG="${DESTDIR:-}/home/spark/.sparkmagic/config.json"
readonly RETRY_WAITS=(0.2 1 4 15)
readonly TAB=$'\t'

say() { printf 'hdinsight-spark: %s\n' "$*" >&2; }

fail() {
  local free
  free=$(df -Pk "$LIBS" 2>/dev/null | awk 'NR == 2 { print $4 }') || true
  if [[ ${free:-1024} -lt 1024 ]]; then say "The disk that holds $LIBS is full."; fi
  say "$*"
  exit 1
}

sha256() {
  local line
  if hash sha256sum 2>/dev/null; then line=$(sha256sum <"$1"); else line=$(shasum -a 256 <"$1"); fi
  printf '%s' "${line%% *}"
}

has_hash() { [[ -f $1 && $(sha256 "$1") == "$2" ]]; }

exists() { [[ -e $1 || -L $1 ]]; }

# The values of the manifest's lines of one type.
lines() { LC_ALL=C sed -n "s/^$1$TAB//p" "$manifest"; }

# Without a locale, Java cannot write a file whose name is not ASCII.
hadoop() { LC_ALL=C.UTF-8 command hadoop "$@"; }

# retry WHAT COMMAND...: the command's output is shown only when it fails.
retry() {
  local what=$1 wait output cause
  shift
  for wait in "${RETRY_WAITS[@]}" ""; do
    if output=$("$@" 2>&1 </dev/null); then return; fi
    say "$output"
    if [[ $output == *"No space left on device"* ]]; then fail "Could not $what: the disk is full."; fi
    # Hadoop's last line is a storage driver's log, or its usage.
    cause=$(grep -a -m 1 -E '^-?get: ' <<<"$output") || cause=${output##*$'\n'}
    if [[ -z $wait || $cause == *"No such file or directory" ]]; then fail "Could not $what: $cause"; fi
    sleep "$wait"
  done
}

# ---- Files

fetch_manifest() {
  hadoop fs -get -f "$1" "$manifest" || return
  has_hash "$manifest" "$2" || { echo "wrong checksum for $1" && return 1; }
}

load_manifest() {
  local format
  if has_hash "$current/record/manifest" "$2"; then
    cp "$current/record/manifest" "$manifest"
  else
    retry "fetch the manifest" fetch_manifest "$1" "$2"
  fi
  format=$(lines hdinsight-spark-manifest)
  [[ $format =~ ^[0-9]+$ ]] || fail "$1 is not a manifest."
  [[ $format -le $FORMAT ]] ||
    fail "The manifest has format $format and this script reads $FORMAT. Upgrade pulumi-hdinsight-spark and run pulumi up."
}

# record KIND NAME HASH: tells a staged file from one that somebody else put beside it.
record() { printf '%s\n' "$3" >"$new/record/$1/$2"; }

# Fetches whatever the new set still lacks, with one start of hadoop.
fetch_uploads() {
  local kind hash blob name uris=() status=0
  while IFS=$TAB read -r kind hash blob name; do
    [[ -e $new/$kind/$name ]] || uris+=("$container/$blob")
  done < <(lines file)
  [[ ${#uris[@]} -gt 0 ]] || return 0
  hadoop fs -get -f "${uris[@]}" "$work" || status=$?
  while IFS=$TAB read -r kind hash blob name; do
    if [[ -e $new/$kind/$name ]]; then continue; fi
    if has_hash "$work/$blob" "$hash"; then
      mv "$work/$blob" "$new/$kind/$name" || return
    elif [[ $status -eq 0 || $status -eq 100 ]]; then
      echo "wrong checksum for $name ($container/$blob)"
      status=100
    fi
  done < <(lines file)
  return "$status"
}

stage_uploads() {
  local kind hash blob name
  while IFS=$TAB read -r kind hash blob name; do
    record "$kind" "$name" "$hash"
    if has_hash "$current/$kind/$name" "$hash"; then ln "$current/$kind/$name" "$new/$kind/$name"; else changed=1; fi
  done < <(lines file)
  retry "fetch the libraries" fetch_uploads
}

fetch_remote() { rm -rf "$work/remote" && mkdir "$work/remote" && hadoop fs -get "$1" "$work/remote"; }

# Storage gives no hash of a file, so these are read on every run.
stage_remote() {
  local kind uri file name hash found
  while IFS=$TAB read -r kind uri; do
    retry "fetch $uri" fetch_remote "$uri"
    found=
    for file in "$work/remote"/*; do
      name=${file##*/}
      if [[ ! -f $file || ! $kind/$name =~ ^(jars/.*\.(jar|JAR)|python/.*\.(py|zip|ZIP|egg|whl))$ ]]; then
        say "Left out $name, which $uri matches: it is not a library."
        continue
      fi
      [[ $name != *:* ]] || fail "$name, from $uri, has a colon in its name, which a search path cannot hold."
      found=1
      hash=$(sha256 "$file")
      if has_hash "$new/$kind/$name" "$hash"; then continue; fi
      [[ ! -e $new/$kind/$name ]] || fail "Two libraries are named $name. One of them is from $uri."
      has_hash "$current/$kind/$name" "$hash" || changed=1
      mv "$file" "$new/$kind/$name"
      record "$kind" "$name" "$hash"
    done
    [[ -n $found ]] || fail "$uri matches no library."
  done < <(lines remote)
}

# PYTHONPATH has no wildcard, and Python does not resolve links in it as the JVM does. This module does both.
write_python_hook() {
  cat >"$new/python/sitecustomize.py" <<'PYTHON'
"""Written by pulumi-hdinsight-spark: adds the archives in this folder to sys.path, and keeps a process on this set."""
import os
import sys


def _pin():
    link = os.path.dirname(os.path.abspath(__file__))
    folder = os.path.realpath(link)
    os.open(folder, os.O_RDONLY)  # A set is not pruned while a process has it open.
    names = [name for name in sorted(os.listdir(folder)) if name.lower().endswith((".zip", ".egg", ".whl"))]
    ours = [entry for entry in sys.path if os.path.abspath(entry) == link or os.path.realpath(entry) == folder]
    index = sys.path.index(ours[0])
    sys.path[:] = [entry for entry in sys.path if entry not in ours]
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)  # The module that this one hides, if there is one.
    except ImportError:
        pass
    finally:
        sys.modules.setdefault(__name__, this)
        sys.path[index:index] = [folder] + [os.path.join(folder, name) for name in names]
    return this


_this = _pin()  # Python 2 empties a module that nothing refers to.
PYTHON
  record python sitecustomize.py "$(sha256 "$new/python/sitecustomize.py")"
}

# ---- The Python environment

create_with_conda() {
  local conda value arguments=()
  for conda in "${DESTDIR:-}"/usr/bin/{miniforge/bin,miniforge/condabin,anaconda/bin}/conda ""; do
    if [[ -x $conda ]]; then break; fi
  done
  [[ -n $conda ]] || fail "libraries.conda is set, but there is no conda in /usr/bin/miniforge or /usr/bin/anaconda."
  while IFS= read -r value; do arguments+=(--channel "$value"); done < <(lines channel)
  while IFS= read -r value; do arguments+=("$value"); done < <(lines conda)
  # With a package cache of its own, conda writes nothing into the built-in installation.
  create() { CONDA_PKGS_DIRS="$work/conda" "$conda" create --yes --quiet --prefix "$environment" "${arguments[@]}" </dev/null >&2; }
  value=$(lines limit | sed '/^pyspark/d' | paste -s -d '&' -)
  if [[ -n $value ]] && CONDA_PINNED_PACKAGES=$value create; then return; fi
  rm -rf "$environment"
  create || fail "conda could not build the environment. Its output is above."
}

# Runs pip with the index whose URL is on descriptor 3. pip hands its index to build steps as an argument, so the
# login goes into a netrc file that has no name. A login that netrc cannot hold stays in the URL, with no build steps.
run_with_index() {
  "$environment/bin/python" - "$@" <<'PYTHON'
import os, re, subprocess, sys, tempfile
from urllib.parse import unquote, urlsplit

url = urlsplit(os.fdopen(3).read().strip())
if not url.hostname:
    sys.exit("libraries.pipIndexUrl could not be read, or is not a URL.")
user, password = unquote(url.username or ""), unquote(url.password or "")
env = dict(os.environ, PIP_INDEX_URL=url.geturl())
netrc = tempfile.TemporaryFile("w")
if all(re.fullmatch(r"[\w.~+/=@:!$%&*-]+", part, re.ASCII) for part in (user, password)) and os.path.isdir("/proc"):
    print("machine", url.hostname, "login", user, "password", password, file=netrc, flush=True)
    env["NETRC"] = "/proc/%d/fd/%d" % (os.getpid(), netrc.fileno())
    env["PIP_INDEX_URL"] = url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()
elif user or password:
    env["PIP_ONLY_BINARY"] = ":all:"
pip = subprocess.Popen(sys.argv[1:], env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
for line in pip.stdout:
    for secret in filter(None, (url.password or url.username, password or user, url.path.strip("/"))):
        line = line.replace(secret, "****")
    sys.stdout.write(line)
sys.exit(pip.wait())
PYTHON
}

read_index() {
  local wait
  for wait in "${RETRY_WAITS[@]}" 0; do
    if hadoop fs -cat "$container/$1" </dev/null; then return; fi
    sleep "$wait"
  done
}

run_pip() {
  local index pip=("$environment/bin/python" -m pip install --no-cache-dir --no-input --disable-pip-version-check)
  pip+=(--requirement "$work/requirements.txt" --constraint "$work/constraints.txt")
  index=$(lines index)
  if [[ -n $index ]]; then run_with_index "${pip[@]}" 3< <(read_index "$index"); else "${pip[@]}" </dev/null; fi >&2
}

install_with_pip() {
  local platform='import platform as p; print("Python %s and glibc %s" % (p.python_version(), p.libc_ver()[1]))'
  lines pip >"$work/requirements.txt"
  [[ -s $work/requirements.txt ]] || return 0
  # Local wheels are named relative to the set.
  cd "$new"
  export TMPDIR=$work PYTHONUTF8=1
  # Pins are within the limits where that can be, but miss what is behind a URL. What needs more than a limit still installs.
  if [[ -n $(lines limit) ]] && { [[ -z $(lines pin) ]] || grep -q '^[^-].*://' "$work/requirements.txt"; }; then
    { lines constraint && lines pin && lines limit; } >"$work/constraints.txt"
    if run_pip && is_consistent; then return; fi
    say "The packages do not install with $(lines limit | paste -s -d ' ' -), which PySpark needs. Trying without."
  fi
  { lines constraint && lines pin; } >"$work/constraints.txt"
  { run_pip && is_consistent; } ||
    fail "pip could not install the packages for $("$environment/bin/python" -c "$platform"). Its output is above."
}

# Before 20.3, pip installs versions that conflict. Conda's packages declare needs that conda itself does not follow.
is_consistent() { [[ -n $(lines conda) ]] || "$environment/bin/python" -m pip check --disable-pip-version-check >&2; }

# A wheel can install and still not load, for instance when it needs a newer libstdc++ than the node has.
check_imports() {
  PYTHONPATH=$new/python "$environment/bin/python" -B - "$manifest" <<'PYTHON' || fail "The new Python environment does not import."
import re, subprocess, sys

PROBE = """
import importlib, sys
try:
    importlib.import_module(sys.argv[1])
except ImportError as error:
    if (error.name or "").split(".")[0] not in ("pyspark", "py4j"):  # Spark adds these to each job.
        raise
"""

def normal(name):
    return re.sub(r"[-_.]+", "_", name).lower()

def modules_of(package):
    from importlib import metadata
    found = [each for each in metadata.distributions() if normal(each.metadata["Name"] or "") == normal(package)]
    paths = [path for each in found for path in each.files or [] if path.suffix in (".py", ".so")]
    parts = [path.parts[:-1] if path.name == "__init__.py" else path.parts[:-1] + (path.name.split(".")[0],) for path in paths]
    parts = [each for each in parts if each and all(part.isidentifier() for part in each)]
    modules = sorted({".".join(each) for each in parts if len(each) == min(map(len, parts))})
    named = [module for module in modules if normal(module) in normal(package)]
    return named or [module for module in modules if not re.match(r"_|(tests?|docs?|examples?|setup)$", module)]

for line in open(sys.argv[1], encoding="utf-8"):
    kind, _, name = line.rstrip("\n").partition("\t")
    modules = [name] if kind == "import" else modules_of(name) if kind == "package" else []
    if modules and all(subprocess.call([sys.executable, "-B", "-c", PROBE, module]) for module in modules):
        sys.exit("Could not import %s. To choose what is tried, set libraries.checkImports." % " or ".join(modules))
PYTHON
}

is_within_limits() {
  "$1/bin/python" - "$manifest" <<'PYTHON'
import sys
from importlib import metadata
from pip._vendor.packaging.requirements import Requirement

installed = {(each.metadata["Name"] or "").lower(): each.version for each in metadata.distributions()}
limits = [Requirement(line[6:].strip()) for line in open(sys.argv[1], encoding="utf-8") if line.startswith("limit\t")]
sys.exit(any(each.name in installed and installed[each.name] not in each.specifier for each in limits))
PYTHON
}

# adopt KEY: the key of the environment to use. One that was built for the same packages before any version was chosen
# for them stands in for the first choice, if it works.
adopt() {
  local earlier
  earlier=$store/environments/$(lines earlier)
  if [[ -e $earlier/.complete && ! -e $earlier/.adopted ]] && is_within_limits "$earlier"; then printf '%s' "$1" >"$earlier/.adopted"; fi
  if [[ -e $earlier/.complete && $(cat "$earlier/.adopted" 2>/dev/null) == "$1" ]]; then lines earlier; else echo "$1"; fi
}

# An environment cannot be moved, so it is built where it stays, and marked when it is whole.
stage_environment() {
  local key python=$BUILT_IN_PYTHON
  key=$(lines environment)
  if [[ -n $key ]]; then
    key=$(adopt "$key")
    environment=$store/environments/$key
    python=$environment/bin/python
    if [[ ! -e $environment/.complete ]]; then
      rm -rf "$environment"
      if [[ -n $(lines conda) ]]; then
        create_with_conda
      else
        "$BUILT_IN_PYTHON" -B -m venv "$environment" >&2 || fail "$BUILT_IN_PYTHON could not create an environment."
      fi
      install_with_pip
      check_imports
      : >"$environment/.complete"
    fi
    ln -s "../../environments/$key" "$new/environment"
  fi
  # Through a link, Python would take the link for its prefix, and a running job would see the next set's packages.
  printf '#!/usr/bin/env bash\nexec 9<%q\nexec %q "$@"\n' "$new" "$python" >"$new/bin/python"
  chmod 755 "$new/bin/python"
}

# Spark and Livy take their interpreter from settings, but Jupyter from a file on the heads. It follows the current set.
point_jupyter() {
  local text ours=/usr/libs/hdinsight-spark/current/bin/python saved=$JUPYTER_CONFIG.built-in-python wanted
  local setting='^(.*"python3_executable_path"[[:space:]]*:[[:space:]]*")([^"]*)(".*)$'
  [[ -f $JUPYTER_CONFIG ]] || return 0
  text=$(<"$JUPYTER_CONFIG")
  [[ $text =~ $setting ]] || return 0
  if [[ -e $current/environment && ${BASH_REMATCH[2]} != "$ours" ]]; then
    printf '%s' "${BASH_REMATCH[2]}" >"$saved"
    wanted=$ours
  elif [[ ! -e $current/environment && ${BASH_REMATCH[2]} == "$ours" && -f $saved ]]; then
    wanted=$(<"$saved")
  else
    return 0
  fi
  cp -p "$JUPYTER_CONFIG" "$JUPYTER_CONFIG.new"
  printf '%s\n' "${BASH_REMATCH[1]}$wanted${BASH_REMATCH[3]}" >"$JUPYTER_CONFIG.new"
  mv -f "$JUPYTER_CONFIG.new" "$JUPYTER_CONFIG"
  [[ $wanted == "$ours" ]] || rm "$saved"
}

# ---- Sets

link_of() { if [[ $1 == jars ]]; then echo "$LIBS/sparklibs"; else echo "$LIBS/pylibs"; fi; }

is_linked() { [[ $(readlink "$(link_of "$1")") == "hdinsight-spark/current/$1" ]]; }

set_aside() {
  local saved
  saved=$(mktemp -d "$(link_of "$1").saved.XXXXXX")
  mv "$2" "$saved/"
  say "Kept $2 in $saved."
}

# carry ENTRY FOLDER: shares the bytes where it can.
carry() {
  local copy=$2/${1##*/}
  if [[ -L $1 && -e $1 && $(readlink "$1") == ../* ]]; then
    ln -s "$(readlink -f "$1")" "$copy"
  else
    cp -al "$1" "$copy" 2>/dev/null || { rm -rf "$copy" && cp -a "$1" "$copy"; }
  fi
}

# carry_others KIND FOLDER: what people and other scripts put into the two folders stays there from set to set.
carry_others() {
  local entry name
  for entry in "$current/$1"/*; do
    name=${entry##*/}
    if [[ -e $current/record/$1/$name || $name == __pycache__ ]]; then continue; fi
    if exists "$2/$name"; then
      carry "$entry" "$work"
      set_aside "$1" "$work/$name"
    else
      carry "$entry" "$2"
    fi
  done
}

switch() {
  local kind link entry
  for kind in jars python; do
    link=$(link_of $kind)
    carry_others $kind "$new/$kind"
    exists "$link" || ln -s "hdinsight-spark/current/$kind" "$link"
    if is_linked $kind; then continue; fi
    for entry in "$link"/*; do exists "$new/$kind/${entry##*/}" || carry "$entry" "$new/$kind"; done
  done
  if [[ -L $current ]]; then ln -s "../../$(readlink "$current")" "$new/previous"; fi
  ln -s "sets/${new##*/}" "$work/current"
  # Moved into the folder that holds it, the old link is renamed over, not followed.
  mv -f "$work/current" "$store/"
  for kind in jars python; do
    if is_linked $kind; then continue; fi
    set_aside $kind "$(link_of $kind)"
    ln -s "hdinsight-spark/current/$kind" "$(link_of $kind)"
  done
}

# Keeps the current set, the one before it (a job may be starting on it), and any that a process has open.
prune() {
  local set environment open
  open=$(find /proc/[0-9]*/fd "$store" -maxdepth 1 -lname '*/sets/set.*' -printf '%l/\n' 2>/dev/null) || true
  for set in "$store"/sets/*; do
    [[ $set -ef $current || $set -ef $current/previous || $open == *"/sets/${set##*/}/"* ]] || rm -rf "$set"
  done
  for environment in "$store"/environments/*; do
    for set in "$store"/sets/*; do
      if [[ $set/environment -ef $environment ]]; then continue 2; fi
    done
    rm -f "$environment/.complete"
    rm -rf "$environment"
  done
  rm -rf "$work"
}

finish() {
  local status=$?
  cd /
  prune
  rmdir "$store"/{sets,environments} "$store" 2>/dev/null || true
  if [[ $status -ne 0 && ! $new -ef $current ]]; then say "The libraries on this node are as they were."; fi
}

begin() {
  mkdir -p "$LIBS"
  exec 8<"$LIBS"
  if hash flock 2>/dev/null; then flock -w 3000 8 || fail "Another run has held the lock on $LIBS for 50 minutes."; fi
  store=$(cd "$LIBS" && pwd)/hdinsight-spark
  current=$store/current work=$store/work new='' changed=''
  trap finish EXIT
  trap 'exit 1' HUP INT TERM
  trap 'fail "A command failed at line $LINENO."' ERR
  prune
  mkdir -p "$store"/{sets,environments} "$work"
}

stage() {
  container=${1%/*}
  new=$(mktemp -d "$store/sets/set.XXXXXX")
  manifest=$new/record/manifest
  mkdir -p "$new"/{,record/}{jars,python,wheels} "$new/bin"
  load_manifest "$1" "$2"
  write_python_hook
  stage_uploads
  stage_remote
  stage_environment
  chmod -R a+rX,go-w "$new"
  if [[ -z $changed ]] && is_linked jars && is_linked python && diff -r "$current/record" "$new/record" &>/dev/null; then
    say "The libraries are up to date."
  else
    switch
    say "The libraries are staged."
  fi
  point_jupyter
}

unstage() {
  local kind link
  for kind in jars python; do
    link=$(link_of $kind)
    if exists "$link" && ! is_linked $kind; then continue; fi
    mkdir "$work/$kind"
    carry_others $kind "$work/$kind"
    rm -f "$link"
    rmdir "$work/$kind" 2>/dev/null || mv "$work/$kind" "$link"
  done
  rm -f "$current"
  point_jupyter
  say "The libraries are removed, but for files that a running job has open."
}

case "$#:${1:-}" in
3:stage)
  begin
  stage "$2" "$3"
  ;;
1:unstage)
  begin
  unstage
  ;;
*) fail "Usage: ${0##*/} stage MANIFEST_URI MANIFEST_SHA256 | unstage" ;;
esac
