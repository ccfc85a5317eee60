"""Writes distinct files: stretches of the fixtures' speech at many speeds and levels, over a noise floor."""

import itertools
import json
import multiprocessing
import sys
import wave
from pathlib import Path

import numpy as np
import soundfile
import soxr

SPEECH = Path(__file__).parents[2] / "fixtures" / "recordings" / "speech"
NOISE_FLOOR = 0.001
BLOCK_SECONDS = 30
FILES_IN_FOLDER = 1000
ENCODINGS = {
    "flac": {"subtype": "PCM_16"},
    "mp3": {"bitrate_mode": "VARIABLE", "compression_level": 0.6},  # about 64 kbit/s at 48 kHz
    "ogg": {"subtype": "VORBIS"},
    "opus": {"format": "OGG", "subtype": "OPUS"},
}

folder, spec = Path(sys.argv[1]), json.loads(sys.argv[2])
rate, channels, extension = spec["rate"], spec["channels"], spec["format"]


def speech_pool():
    recordings = [soundfile.read(path, dtype="float32", always_2d=True) for path in sorted(SPEECH.iterdir())]
    return np.concatenate(
        [
            soxr.resample(samples[:, 0] * (0.7 / np.abs(samples).max()), round(own_rate * speed), rate)
            for speed in np.linspace(0.8, 1.25, 12)
            for samples, own_rate in recordings
        ]
    )


speech = speech_pool()
noise = NOISE_FLOOR * np.random.default_rng(0).standard_normal(len(speech), dtype=np.float32)


def stretch_of(pool, length, random):
    start = random.integers(len(pool) - length)
    return pool[start : start + length]


def block_of(length, random):
    if spec["content"] == "room":
        response = stretch_of(noise, length, random) * 50 * np.logspace(0, -3, length, dtype=np.float32)
        response[0] = 0.9
        return response
    if spec["content"] == "babble":
        return sum(stretch_of(speech, length, random) for _ in range(6)) / 6 + 10 * stretch_of(noise, length, random)
    voice = stretch_of(speech, length, random)
    return np.stack([voice * random.uniform(0.4, 1) + stretch_of(noise, length, random) for _ in range(channels)], 1)


def endless_blocks(length, random):
    """Short files are cut from one longer stretch, which is much quicker than making each."""
    count = max(1, BLOCK_SECONDS * rate // length) if spec["content"] == "speech" else 1
    while True:
        yield from (block_of(count * length, random) * 32767).astype("<i2").reshape(count, length, channels)


def write_file(path, total, blocks):
    if extension == "wav":
        with wave.open(path, "wb") as file:
            file.setparams((channels, 2, rate, total, "NONE", ""))
            for block in blocks:
                file.writeframesraw(block)
    else:
        with soundfile.SoundFile(path, "w", rate, channels, **ENCODINGS[extension]) as file:
            for block in blocks:
                file.write(block)


def write_files(indices):
    random = np.random.default_rng(indices.start)
    subfolder = folder / f"{indices.start // FILES_IN_FOLDER:04}"
    subfolder.mkdir(parents=True, exist_ok=True)
    total = round(spec["seconds"] * rate)
    length = min(total, BLOCK_SECONDS * rate)
    blocks = endless_blocks(length, random)
    for index in indices:
        write_file(f"{subfolder}/{index:07}.{extension}", total, itertools.islice(blocks, total // length))


size = FILES_IN_FOLDER if spec["files"] >= 10 * FILES_IN_FOLDER else 20
with multiprocessing.get_context("fork").Pool() as pool:
    pool.map(write_files, [range(at, min(at + size, spec["files"])) for at in range(0, spec["files"], size)], 1)
