#!/usr/bin/env bash
# Cuts between live cameras in a window, on every fourth beat. Ctrl-C ends it.
# With no arguments, three test pictures are cut to a metronome. For two webcams and a microphone:
#   SOURCE=autoaudiosrc switch.sh 'v4l2src device=/dev/video0' 'v4l2src device=/dev/video2'
# A camera is any elements that give video, such as 'uridecodebin uri=rtsp://camera/stream' or 'filesrc location=a.mp4'.
# SWITCH has more properties, such as 'order=motion transition=fade'. SINK names other elements for the window.
# usage: switch.sh [CAMERA...]
set -euo pipefail

[ $# -gt 0 ] || set -- 'videotestsrc is-live=true pattern='{smpte,ball,pinwheel}' ! video/x-raw,format=I420,width=640,height=360'
read -ra source <<<"${SOURCE:-audiotestsrc is-live=true wave=ticks tick-interval=500000000}"
read -ra switch <<<"${SWITCH:-}"
read -ra sink <<<"${SINK:-autovideosink}"

# Each branch that is linked to the switch gets a pad of its own.
cameras=()
for camera; do
  read -ra elements <<<"$camera"
  cameras+=("${elements[@]}" ! decodebin ! video/x-raw ! queue ! s.)
done

gst-launch-1.0 -e beatswitch name=s every=4 "${switch[@]}" ! video/x-raw,width=640,height=360,framerate=30/1 \
  ! videoconvert ! "${sink[@]}" \
  "${source[@]}" ! audioconvert ! audioresample ! beattrack mode=live ! queue ! s.audio \
  "${cameras[@]}"
