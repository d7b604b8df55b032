#!/usr/bin/env bash
# Gradescope runs this once, as root, to build the image.
# SIMGRADE_PYTHON may name an interpreter that has the requirements already; they are then reused, not downloaded.
set -euo pipefail
umask 022

source=$(cd "$(dirname "$0")" && pwd)
venv=$(dirname "$source")/venv
python=${SIMGRADE_PYTHON:-python3}
site='import sysconfig; print(sysconfig.get_path("purelib"))'

missing=()
[ -n "${SIMGRADE_PYTHON:-}" ] || "$python" -c 'import ensurepip' 2>/dev/null || missing+=(python3 python3-venv)
while read -r program package; do
  command -v "$program" >/dev/null || missing+=("$package")
done <"$source/interpreters.txt"
if [ ${#missing[@]} -gt 0 ]; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi

# A venv, because Gradescope's own harness needs the image's python3 as it is.
if [ -n "${SIMGRADE_PYTHON:-}" ]; then
  "$python" -m venv --without-pip "$venv"
  "$python" -c "$site" >"$("$venv/bin/python" -c "$site")/reused.pth"
else
  "$python" -m venv "$venv"
  "$venv/bin/python" -m pip install --no-cache-dir --requirement "$source/requirements.txt"
fi

packages=$("$venv/bin/python" -c "$site")
cp -R "$source/simgrade/." "$packages"
chmod -R a+rX "$packages/grader" "$packages/reference"
"$venv/bin/python" -m compileall -q "$packages/grader" "$packages/reference"
# A broken image should fail now, not on the first student.
"$venv/bin/python" -I -c 'import grader.commands.autograder.run'
