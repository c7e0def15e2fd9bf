#!/usr/bin/env bash
# Shows a folder of photos in a window, and cuts on every fourth beat that the microphone hears.
# SOURCE and SINK name other elements for the microphone and the window. Ctrl-C ends it.
# usage: live.sh PHOTOS
set -euo pipefail

read -ra source <<<"${SOURCE:-autoaudiosrc}"
read -ra sink <<<"${SINK:-autovideosink}"
gst-launch-1.0 "${source[@]}" ! audioconvert ! audioresample ! beattrack mode=live ! queue \
  ! beatslideshow location="$1" every=4 ! video/x-raw,width=540,height=960,framerate=30/1 \
  ! videoconvert ! "${sink[@]}"
