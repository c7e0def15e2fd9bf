"""Plays notes with FluidSynth, through its library, so that the sound fonts are loaded only once."""

import ctypes
from pathlib import Path
from random import Random

import numpy as np
import packages
from score import DRUMS, Part
from sound import RATE, Sound

# In the order of their packages' names. The two large fonts sound most like real instruments.
FONT_ODDS = (1, 3, 4, 1)
# Standard, room, power, electronic, drum machine, jazz and brushes.
KITS = (0, 0, 8, 16, 24, 25, 32, 40)
# The recorded kits have these where General MIDI has them.
RECORDED_PIECES = {36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 49, 51}


class Synth:
    def __init__(self, folder: Path) -> None:
        self.library = ctypes.CDLL("libfluidsynth.so.3")
        self.library.new_fluid_settings.restype = self.library.new_fluid_synth.restype = ctypes.c_void_p
        self.library.fluid_synth_get_sfont_by_id.restype = ctypes.c_void_p
        for level in (1, 2):
            self.library.fluid_set_log_function(level, None, None)
        self.settings = ctypes.c_void_p(self.library.new_fluid_settings())
        self.library.fluid_settings_setnum(self.settings, b"synth.sample-rate", ctypes.c_double(RATE))
        for name, value in ((b"reverb.active", 0), (b"chorus.active", 0), (b"polyphony", 40), (b"lock-memory", 0)):
            self.library.fluid_settings_setint(self.settings, b"synth." + name, value)
        self.synth = ctypes.c_void_p(self.library.new_fluid_synth(self.settings))
        self.fonts, self.kits = (
            [self.load(file) for file in packages.files(folder, kind, ".sf2")]
            for kind in (packages.FONTS, packages.KITS)
        )

    def load(self, file: Path) -> ctypes.c_void_p:
        return ctypes.c_void_p(self.call("get_sfont_by_id", self.call("sfload", bytes(file), 0)))

    def call(self, name: str, *arguments: object) -> int:
        return int(getattr(self.library, f"fluid_synth_{name}")(self.synth, *arguments))

    def choose(self, rng: Random, part: Part) -> tuple[ctypes.c_void_p, int, int]:
        """A font, a bank and a program."""
        font = rng.choices(self.fonts, FONT_ODDS)[0]
        if part.program != DRUMS:
            return font, 0, part.program
        if {note.pitch for note in part.notes} <= RECORDED_PIECES and rng.random() < 0.4:
            return rng.choice(self.kits), 0, 0
        return font, 128, rng.choice(KITS)

    def play(self, rng: Random, part: Part, tuning: float, samples: int) -> Sound:
        """The notes are timed in seconds. `tuning` is in semitones, up to six either way."""
        # A synthesiser that has been reset still plays a little differently for what it played before.
        self.synth = ctypes.c_void_p(self.library.new_fluid_synth(self.settings))
        font, bank, program = self.choose(rng, part)
        number = self.call("add_sfont", font)
        if self.call("program_select", 0, number, bank, program):
            self.call("program_select", 0, number, bank, 0)
        self.call("set_interp_method", -1, 1)
        self.call("pitch_wheel_sens", 0, 6)
        self.call("pitch_bend", 0, int(8192 + 8191 * tuning / 6))
        events = [(note.start, note.velocity, note.pitch) for note in part.notes]
        if part.program != DRUMS:
            events += [(note.start + (note.length - 0.003), 0, note.pitch) for note in part.notes]
        out, done = np.zeros((samples, 2), np.float32), 0
        address = ctypes.c_void_p(out.ctypes.data)
        for time, velocity, pitch in [*sorted(events), (samples / RATE + 1, 0, 0)]:
            # FluidSynth works in blocks of 64 samples.
            until = min(64 * round(time * RATE / 64), samples)
            if until > done:
                self.call("write_float", until - done, address, 2 * done, 2, address, 2 * done + 1, 2)
                done = until
            self.call("noteon", 0, pitch, velocity)
        self.call("remove_sfont", font)
        self.library.delete_fluid_synth(self.synth)
        return out[:, 0] + out[:, 1]
