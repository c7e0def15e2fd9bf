#!/usr/bin/env bash
# Prints a message for each beat of a song, and writes the beats to a file.
# usage: beats.sh SONG BEATS.txt
set -euo pipefail

gst-launch-1.0 -m filesrc location="$1" ! decodebin ! audioconvert ! beattrack location="$2" ! fakesink
