#!/usr/bin/env python3
"""Make a slideshow with PyGObject: the sound fades in and out, and a card counts the bars.

usage: GST_PLUGIN_PATH=target/release elements.py PHOTOS SONG OUT.mp4
"""

import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstController", "1.0")
from gi.repository import Gst, GstController  # noqa: E402

GRAPH = """
    filesrc name=song ! decodebin ! audioconvert ! beattrack ! tee name=t
    t. ! queue ! beatslideshow name=slides ! video/x-raw,width=540,height=960,framerate=25/1
       ! titlecard name=card ground=false ! x264enc tune=zerolatency speed-preset=superfast
       ! queue ! mp4mux name=m ! filesink name=out
    t. ! queue ! audioconvert ! volume name=fader ! avenc_aac ! queue ! m.
"""


def fade(fader: Gst.Element, length: int) -> None:
    """Fade in over half a second, and out over the last two seconds of `length`."""
    curve = GstController.InterpolationControlSource(mode=GstController.InterpolationMode.LINEAR)
    half, two = Gst.SECOND // 2, 2 * Gst.SECOND
    for time, volume in [(0, 0.0), (half, 1.0), (max(half, length - two), 1.0), (length, 0.0)]:
        curve.set(time, volume)
    fader.add_control_binding(GstController.DirectControlBinding.new_absolute(fader, "volume", curve))


def count_bars(card: Gst.Element) -> None:
    """Change the card's text as each downbeat's event reaches it."""
    bars = 0

    def on_event(_pad: Gst.Pad, probe: Gst.PadProbeInfo) -> Gst.PadProbeReturn:
        nonlocal bars
        event = probe.get_event()
        if event.has_name("beat") and event.get_structure().get_value("place") == 1:
            bars += 1
            card.set_property("brand", f"Bar {bars}")
        return Gst.PadProbeReturn.OK

    card.get_static_pad("sink").add_probe(Gst.PadProbeType.EVENT_DOWNSTREAM, on_event)


def length_of(song: str) -> int:
    """Return the length of a song in nanoseconds, or 0 if it cannot be told."""
    probe = Gst.parse_launch("filesrc name=song ! decodebin ! audioconvert ! fakesink")
    probe.get_by_name("song").set_property("location", song)
    probe.set_state(Gst.State.PAUSED)
    probe.get_state(Gst.CLOCK_TIME_NONE)
    is_known, length = probe.query_duration(Gst.Format.TIME)
    probe.set_state(Gst.State.NULL)
    return int(length) if is_known else 0


def main(photos: str, song: str, out: str) -> str | None:
    """Render the slideshow, and return any error."""
    Gst.init(None)
    pipeline = Gst.parse_launch(GRAPH)
    for name, location in [("slides", photos), ("song", song), ("out", out)]:
        pipeline.get_by_name(name).set_property("location", location)
    if length := length_of(song):
        fade(pipeline.get_by_name("fader"), length)
    count_bars(pipeline.get_by_name("card"))

    pipeline.set_state(Gst.State.PLAYING)
    ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
    message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, ends)
    pipeline.set_state(Gst.State.NULL)
    return str(message.parse_error()[0].message) if message.type == Gst.MessageType.ERROR else None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 4 else __doc__)
