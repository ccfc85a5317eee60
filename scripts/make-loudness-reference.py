"""Writes fixtures/loudness/reference.json: recipes for test signals, and their loudness by pyloudnorm."""

import json
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyloudnorm

RATES = [8000, 11025, 16000, 22050, 44100, 48000, 96000]

# A signal is a list of segments: (seconds, amplitude, frequency in Hz or None for noise).
SIGNALS = {
    "997 Hz": [(1.0, 1.0, 997)],
    "30 Hz": [(1.0, 0.5, 30)],
    "on the shelf": [(1.0, 0.2, 1600)],
    "above the shelf": [(1.0, 0.2, 3500)],
    "noise": [(1.23, 0.3, None)],
    "one block": [(0.4, 0.3, None)],
    "relative gate": [(0.7, 0.5, 440), (1.5, 0.02, None)],
    "absolute gate": [(1.0, 0.0002, 440), (0.6, 0.0008, 440), (0.5, 0.0, 440)],
    "loud last part of a block": [(0.7, 0.05, 440), (0.07, 0.9, None)],
}


def noise(length):
    """The generator of test/support/signals.ts."""
    state, values = 1, np.empty(length)
    for n in range(length):
        state = state * 48271 % 2147483647
        values[n] = state / 1073741823.5 - 1
    return values


def render(segments, rate):
    parts = []
    for seconds, amplitude, frequency in segments:
        length = int(seconds * rate)
        wave = noise(length) if frequency is None else np.sin(2 * np.pi * frequency * np.arange(length) / rate)
        parts.append(amplitude * wave)
    return np.concatenate(parts)


def measure(segments):
    return {rate: round(float(pyloudnorm.Meter(rate).integrated_loudness(render(segments, rate))), 4) for rate in RATES}


cases = [{"name": name, "segments": segments, "lufs": measure(segments)} for name, segments in SIGNALS.items()]
rows = ",\n".join(json.dumps(case) for case in cases)
target = Path(__file__).parent.parent / "fixtures" / "loudness" / "reference.json"
target.write_text(f'{{"pyloudnorm": "{version("pyloudnorm")}", "cases": [\n{rows}\n]}}\n')
