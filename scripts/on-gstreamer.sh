#!/usr/bin/env bash
# Runs a command on the GStreamer that micromamba has put in FOLDER. Usage: on-gstreamer.sh FOLDER COMMAND...
set -euo pipefail

root=$(realpath "$1")
export LD_LIBRARY_PATH=$root/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
export GST_PLUGIN_SYSTEM_PATH=$root/lib/gstreamer-1.0
export GST_PLUGIN_SCANNER=$root/libexec/gstreamer-1.0/gst-plugin-scanner
export GST_REGISTRY=$root/registry.bin
exec "${@:2}"
