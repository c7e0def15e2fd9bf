#!/usr/bin/env bash
# Cuts a folder of photos to a whole song, on every second beat.
# usage: slideshow.sh PHOTOS SONG OUT.mp4
set -euo pipefail

# With its usual look-ahead, x264enc would hold more than the sound's queues can.
gst-launch-1.0 filesrc location="$2" ! decodebin ! audioconvert ! beattrack ! tee name=t \
  t. ! queue ! beatslideshow location="$1" every=2 ! video/x-raw,width=1080,height=1920,framerate=25/1 \
     ! x264enc tune=zerolatency ! queue ! mp4mux name=m ! filesink location="$3" \
  t. ! queue ! audioconvert ! avenc_aac ! queue ! m.
