#!/usr/bin/env bash
# A whole reel: photos that fade into each other on the beat, and an end card that fades in.
# gst-launch cannot move a property over time, so the sound does not fade; see examples/elements.py.
# usage: reel.sh PHOTOS SONG OUT.mp4 [SECONDS]
set -euo pipefail

seconds=${4:-15}
# The song is cut into tenths of a second, so that counting buffers can end it.
gst-launch-1.0 filesrc location="$2" ! decodebin ! audioconvert ! audioresample ! audio/x-raw,rate=48000 \
  ! audiobuffersplit output-buffer-duration=1/10 ! identity eos-after=$((seconds * 10)) \
  ! beattrack ! tee name=t \
  t. ! queue ! beatslideshow location="$1" every=2 fade=240000000 \
     ! video/x-raw,width=1080,height=1920,framerate=25/1 \
     ! titlecard brand=Luma product='Trail Jacket' cta=luma.example style=luxury \
         start=$((seconds - 2))000000000 fade=400000000 \
     ! x264enc speed-preset=superfast tune=zerolatency pass=quant quantizer=23 \
     ! queue ! mp4mux name=m faststart=true ! filesink location="$3" \
  t. ! queue ! volume volume=0.8 ! audioconvert ! avenc_aac ! queue ! m.
