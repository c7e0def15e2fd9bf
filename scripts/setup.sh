#!/usr/bin/env bash
# Installs whatever is missing to build and run beatreel or, with `test`, to test and lint it too.
# `slurm` adds what the cluster test needs.
set -euo pipefail

packages=(
  build-essential pkg-config libaubio-dev libcairo2-dev libfontconfig-dev libheif-dev libpango1.0-dev libssl-dev
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev gstreamer1.0-libav
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly
  ca-certificates gstreamer1.0-x fonts-noto-color-emoji opencv-data
)
libraries=(aubio cairo fontconfig pangocairo pangoft2 gstreamer-1.0 gstreamer-app-1.0 libheif openssl)
programs=(cc pkg-config)
if [ "${1:-}" = test ]; then
  packages+=(ffmpeg gstreamer1.0-tools fonts-noto-core fonts-noto-cjk shellcheck tesseract-ocr time x264)
  packages+=(chromium openssl imagemagick libgs-common libheif-examples)
  packages+=(gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0 git nix-bin python3-gi python3-venv xauth xvfb)
  programs+=(chromium convert ffmpeg heif-enc gst-launch-1.0 python3 shellcheck tesseract xvfb-run)
elif [ "${1:-}" = slurm ]; then
  packages+=(ffmpeg slurm-client slurmctld slurmd)
  programs+=(ffprobe sbatch slurmctld slurmd)
fi

install_with_apt() {
  local missing=() as_root=() package
  for package in "${packages[@]}"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | head -n 1)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing ${missing[*]}"
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

name_what_is_missing() {
  local missing=() name
  for name in "${programs[@]}"; do command -v "$name" >/dev/null || missing+=("$name"); done
  for name in "${libraries[@]}"; do pkg-config --exists "$name" 2>/dev/null || missing+=("$name"); done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Missing: ${missing[*]}" >&2
  echo "Install your system's equivalents of these Debian packages: ${packages[*]}" >&2
  exit 1
}

if ! command -v cargo >/dev/null; then
  echo "Missing: cargo. Install Rust from https://rustup.rs" >&2
  exit 1
fi
if command -v apt-get >/dev/null; then install_with_apt; else name_what_is_missing; fi
