#!/usr/bin/env bash
# usage: from-conda.sh FOLDER PACKAGE...
# Installs programs that only tests and training need from conda-forge.
set -euo pipefail

if ! command -v micromamba >/dev/null; then
  echo "Missing: micromamba, which installs $(basename "$1"). See https://mamba.readthedocs.io" >&2
  exit 1
fi
micromamba create --quiet --yes --prefix "$1" --channel conda-forge "${@:2}"
