"""Plays notes with FluidSynth, through its library, so that the sound fonts are loaded only once."""

import ctypes
from pathlib import Path
from random import Random

import numpy as np
import packages
from score import DRUMS, Part
from sound import RATE, Sound

# Standard, room, power, electronic, drum machine, jazz and brushes.
KITS = (0, 0, 8, 16, 24, 25, 32, 40)
# The recorded kits have these where General MIDI has them.
RECORDED_PIECES = {36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 49, 51}


class Synth:
    def __init__(self, folder: Path) -> None:
        self.library = ctypes.CDLL("libfluidsynth.so.3")
        self.library.new_fluid_settings.restype = self.library.new_fluid_synth.restype = ctypes.c_void_p
        for level in (1, 2):
            self.library.fluid_set_log_function(level, None, None)
        settings = ctypes.c_void_p(self.library.new_fluid_settings())
        self.library.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(RATE))
        for name, value in ((b"reverb.active", 0), (b"chorus.active", 0), (b"polyphony", 40), (b"lock-memory", 0)):
            self.library.fluid_settings_setint(settings, b"synth." + name, value)
        self.synth = ctypes.c_void_p(self.library.new_fluid_synth(settings))
        self.fonts, self.kits = (
            [self.call("sfload", bytes(file), 0) for file in packages.files(folder, kind, ".sf2")]
            for kind in (packages.FONTS, packages.KITS)
        )

    def call(self, name: str, *arguments: object) -> int:
        return int(getattr(self.library, f"fluid_synth_{name}")(self.synth, *arguments))

    def choose(self, rng: Random, part: Part) -> None:
        font = rng.choices(self.fonts, (1, 3, 4, 1))[0]
        if part.program != DRUMS:
            self.call("program_select", 0, font, 0, part.program)
        elif {note.pitch for note in part.notes} <= RECORDED_PIECES and rng.random() < 0.4:
            self.call("program_select", 0, rng.choice(self.kits), 0, 0)
        elif self.call("program_select", 0, font, 128, rng.choice(KITS)):
            self.call("program_select", 0, font, 128, 0)

    def play(self, rng: Random, part: Part, tuning: float, samples: int) -> Sound:
        """The notes are timed in seconds. `tuning` is in semitones, up to six either way."""
        self.call("system_reset")
        self.call("set_interp_method", -1, 1)
        self.choose(rng, part)
        self.call("pitch_wheel_sens", 0, 6)
        self.call("pitch_bend", 0, int(8192 + 8191 * tuning / 6))
        events = [(note.start, note.velocity, note.pitch) for note in part.notes]
        events += [
            (note.start + (1.0 if part.program == DRUMS else note.length - 0.003), 0, note.pitch)
            for note in part.notes
            if part.program != DRUMS
        ]
        out, done = np.zeros((samples, 2), np.float32), 0
        address = ctypes.c_void_p(out.ctypes.data)
        for time, velocity, pitch in [*sorted(events), (samples / RATE + 1, 0, 0)]:
            # FluidSynth works in blocks of 64 samples.
            until = min(64 * round(time * RATE / 64), samples)
            if until > done:
                self.call("write_float", until - done, address, 2 * done, 2, address, 2 * done + 1, 2)
                done = until
            self.call("noteon", 0, pitch, velocity)
        return out[:, 0] + out[:, 1]
