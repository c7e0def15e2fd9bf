#!/usr/bin/env bash
# Zooms in on a photo for two seconds, of which the second is a title card. Times are in nanoseconds.
# usage: photo.sh PHOTO OUT.mp4
set -euo pipefail

gst-launch-1.0 filesrc location="$1" ! decodebin ! imagefreeze num-buffers=50 ! videoconvert \
  ! kenburns move=zoom-in duration=2000000000 ! video/x-raw,width=1080,height=1920,framerate=25/1 \
  ! titlecard brand=Luma style=bold start=1000000000 ! x264enc ! mp4mux ! filesink location="$2"
