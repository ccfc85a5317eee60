"""Writes fixtures/formats: a tiny file for each encoding, and the samples that a reference decoder reads from it.

Needs numpy, soundfile, ffmpeg, flac, lame, oggenc and opusenc. make-audio-fixtures.sh writes fixtures/recordings.
"""

import hashlib
import json
import random
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf

FOLDER = Path(__file__).resolve().parent.parent / "fixtures" / "formats"
index = {}


def signal(frames, channels):
    """Another tone in each channel, a little noise, and a burst that makes encoders switch to short blocks."""
    noise = np.random.default_rng(0).uniform(-1, 1, (frames, channels))
    time = np.arange(frames)[:, None]
    burst = (time > 0.6 * frames) & (time < 0.6 * frames + 60)
    tones = 0.3 * np.sin(0.05 * time) + 0.15 * np.sin(0.11 * time * np.arange(1, channels + 1))
    return tones + noise * np.where(burst, 0.4, 0.004)


def run(*command):
    return subprocess.run([str(part) for part in command], check=True, capture_output=True).stdout


def by_libsndfile(path):
    return sf.read(path, dtype="float32", always_2d=True)


def by_ffmpeg(path, *options):
    entries = ["-show_entries", "stream=sample_rate,channels", "-of", "json"]
    stream = json.loads(run("ffprobe", *entries, path))["streams"][0]
    samples = np.frombuffer(run("ffmpeg", *options, "-i", path, "-f", "f32le", "-"), "<f4")
    return samples.reshape(-1, stream["channels"]), int(stream["sample_rate"])


def by_ffmpeg_with(decoder, *options):
    return lambda path: by_ffmpeg(path, "-c:a", decoder, *options)


def record(name, kind, decode):
    samples, rate = decode(FOLDER / name)
    data = samples.astype("<f4").tobytes()
    reference = f"samples/{hashlib.sha256(data).hexdigest()[:8]}.f32"
    (FOLDER / reference).write_bytes(data)
    index[name] = {"format": kind, "sample_rate": rate, "channels": samples.shape[1], "samples": reference}


def write_uncompressed():
    def write(name, container, subtype, channels=2, endian="FILE"):
        sf.write(FOLDER / name, signal(203, channels), 8000, subtype, endian, container)
        record(name, "aiff" if container == "AIFF" else "wav", by_libsndfile)

    for subtype in ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ALAW", "ULAW"]:
        write(f"{subtype.lower()}.wav", "WAV", subtype)
        write(f"{subtype.lower()}.aiff", "AIFF", subtype)
    for subtype in ["PCM_16", "PCM_24", "FLOAT", "DOUBLE"]:
        write(f"rifx-{subtype.lower()}.wav", "WAV", subtype, endian="BIG")
    write("mono.wav", "WAV", "PCM_16", channels=1)
    write("rf64.wav", "RF64", "PCM_16")
    write("extensible-5ch.wav", "WAVEX", "PCM_24", channels=5)
    write("extensible-float.wav", "WAVEX", "FLOAT")
    write("pcm_s8.aiff", "AIFF", "PCM_S8", channels=1)
    write("sowt.aiff", "AIFF", "PCM_16", endian="LITTLE")


def write_encoded(source):
    def encode(name, kind, command, shape, rate, subtype="PCM_16", decode=by_ffmpeg):
        sf.write(source, signal(*shape), rate, subtype, format="WAVEX" if subtype != "PCM_16" else "WAV")
        run(*[{"IN": source, "OUT": FOLDER / name}.get(word, word) for word in command.split()])
        record(name, kind, decode)

    def by_source(_):
        return by_libsndfile(source)

    for name, options, channels, subtype in [
        ("stereo.flac", "-8 -b 256", 2, "PCM_16"),
        ("fixed.flac", "-l 0 -b 192", 2, "PCM_16"),
        ("mono.flac", "-5 -b 250", 1, "PCM_16"),
        ("order32.flac", "-l 32 -b 1024 --lax", 1, "PCM_24"),
        ("24bit.flac", "-8 -b 512", 2, "PCM_24"),
        ("32bit.flac", "-8 -b 512", 2, "PCM_32"),
        ("3ch.flac", "-b 576 --channel-map=none", 3, "PCM_16"),
        ("flac.oga", "-8 -b 256 --ogg --serial-number=1", 2, "PCM_16"),
    ]:
        kind = "flac" if name.endswith(".flac") else "ogg-flac"
        encode(name, kind, f"flac --no-padding {options} -o OUT IN", (1501, channels), 8000, subtype, by_source)

    encode("joint-44k.mp3", "mp3", "lame -V2 IN OUT", (5000, 2), 44100)
    encode("mono-48k.mp3", "mp3", "lame -b 96 -p IN OUT", (5000, 1), 48000)
    encode("untagged-32k.mp3", "mp3", "lame -b 320 -t IN OUT", (2000, 1), 32000)
    encode("joint-22k.mp3", "mp3", "lame -V2 IN OUT", (2500, 2), 22050)
    encode("mono-8k.mp3", "mp3", "lame -V2 IN OUT", (2500, 1), 8000)
    encode("ffmpeg-16k.mp3", "mp3", "ffmpeg -i IN OUT", (2500, 1), 16000)
    # ffmpeg reads no free format, and at 24 kHz it puts one band edge where LAME does not. libsndfile uses mpg123.
    encode("mono-24k.mp3", "mp3", "lame -b 64 IN OUT", (2500, 1), 24000, decode=by_libsndfile)
    encode("free-format.mp3", "mp3", "lame --freeformat -b 100 IN OUT", (4000, 1), 44100, decode=by_libsndfile)
    encode("layer2.mp2", "mp2", "ffmpeg -i IN -b:a 128k OUT", (3000, 2), 32000, decode=by_ffmpeg_with("mp2float"))

    def by_ffmpeg_to_source_length(path):
        """ffmpeg 5 leaves the padding on a Vorbis stream whose audio is all in one page."""
        samples, rate = by_ffmpeg(path)
        return samples[: sf.info(source).frames], rate

    oggenc = "oggenc --serial 1 -o OUT IN"
    encode("vorbis.ogg", "vorbis", oggenc, (3001, 2), 16000, decode=by_ffmpeg_to_source_length)
    encode("vorbis-6ch.ogg", "vorbis", oggenc, (700, 6), 8000, decode=by_ffmpeg_to_source_length)
    encode("vorbis-pages.ogg", "vorbis", "ffmpeg -i IN -fflags +bitexact -page_duration 50000 OUT", (4000, 1), 16000)
    libopus = by_ffmpeg_with("libopus", "-request_sample_fmt", "flt")
    opusenc = "opusenc --serial 1 --padding 0 --max-delay 20"
    encode("stereo.opus", "opus", f"{opusenc} IN OUT", (3001, 2), 48000, decode=libopus)
    encode("speech.opus", "opus", f"{opusenc} --speech --bitrate 10 IN OUT", (1500, 1), 16000, decode=libopus)
    encode("6ch.opus", "opus", f"{opusenc} IN OUT", (900, 6), 48000, decode=libopus)


def pack(fields, size):
    """(bits, value) fields, then zeros up to `size` bytes."""
    text = "".join(format(value, f"0{bits}b") for bits, value in fields if bits)
    return int(text.ljust(8 * size, "0"), 2).to_bytes(size, "big")


def layer3_frame(draw, is_mpeg1, stereo_tools, blocks):
    """Random bits make valid scale factors and codes. The right channel gets fewer, so intensity stereo applies."""
    fields = [(12, 0xFFF), (1, is_mpeg1), (2, 1), (1, 1), (4, 9 if is_mpeg1 else 8), (4, 4 * is_mpeg1), (2, 1)]
    fields += [(2, stereo_tools), (4, 0), (20 if is_mpeg1 else 10, 0)]
    data = []
    for block_type, is_mixed in blocks:
        for bits in (draw.randrange(600, 800), draw.randrange(200, 300)):
            fields += [(12, bits), (9, 4), (8, 185), (4, draw.randrange(16)) if is_mpeg1 else (9, draw.randrange(512))]
            fields += [(1, 1), (2, block_type), (1, is_mixed), (5, 7), (5, 7), (9, draw.getrandbits(9) & 0o111)]
            fields += [(is_mpeg1, 0), (1, draw.getrandbits(1)), (1, 1)]
            data.append((bits, draw.getrandbits(bits)))
    return pack(fields + data, 384 if is_mpeg1 else 208)


def write_crafted():
    """What no encoder at hand produces: intensity stereo, mixed blocks and Layer I."""
    draw = random.Random(0)
    cycle = [(1, 0), (2, 0), (3, 0), (1, 0), (2, 1), (2, 1)]
    pairs = [cycle[start : start + 2] for start in (0, 2, 4)]
    frames = [layer3_frame(draw, 1, tools, blocks) for tools in (1, 3) for blocks in pairs]
    (FOLDER / "intensity-48k.mp3").write_bytes(b"".join(frames))
    record("intensity-48k.mp3", "mp3", by_ffmpeg)
    frames = [layer3_frame(draw, 0, tools, [block]) for tools in (1, 3) for block in cycle]
    (FOLDER / "intensity-22k.mp3").write_bytes(b"".join(frames))
    record("intensity-22k.mp3", "mp3", by_ffmpeg)

    def layer1_frame():
        fields = [(32, 0xFFFF88C0), *[(4, 3)] * 32, *[(6, draw.randrange(15, 30)) for _ in range(32)]]
        return pack(fields + [(4, draw.randrange(15)) for _ in range(384)], 384)

    (FOLDER / "layer1.mp1").write_bytes(b"".join(layer1_frame() for _ in range(5)))
    record("layer1.mp1", "mp1", by_ffmpeg_with("mp1float"))


shutil.rmtree(FOLDER, ignore_errors=True)
(FOLDER / "samples").mkdir(parents=True)
write_uncompressed()
with tempfile.TemporaryDirectory() as work:
    write_encoded(Path(work) / "source.wav")
write_crafted()
rows = ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in index.items())
(FOLDER / "index.json").write_text(f"{{\n{rows}\n}}\n")
