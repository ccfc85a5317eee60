"""Writes fixtures/reference: short clips, and what the real libraries make of them. `npm test` checks ours against it.

index.json lists the cases. A case's arrays follow each other in NAME.f32.gz, as little-endian float32 in C order.
"""

import gzip
import json
import shutil
import warnings
from importlib.metadata import version
from pathlib import Path

import librosa
import limits
import numpy as np
import scipy.io.wavfile
from cases import CASES

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures"
OUT = FIXTURES / "reference"
PACKAGES = ["avitai-artifex", "bigvgan", "kaldi-native-fbank", "lhotse", "librosa", "torchaudio", "transformers"]


def make_clips():
    """The same samples serve at every rate: only the WAV header differs."""
    random = np.random.default_rng(0)
    spoken, _ = librosa.load(FIXTURES / "recordings" / "speech" / "hello.wav", sr=16000)
    speech = spoken[2000:7001] + 1e-3 * random.standard_normal(5001) + 0.01
    burst = np.concatenate([0.3 * random.standard_normal(1000), np.zeros(2840)])
    clips = {
        "speech": speech,  # Of odd length, with a DC offset.
        "loud": burst,  # Its silent end lies on the floor that the clip's maximum sets.
        "quiet": burst * 1e-3,
        "silence": np.zeros(2560),  # A whole number of hops of 160, 256 and 512.
        "short": speech[1500:2201],  # Shorter than a window of 1024.
        "tiny": speech[1500:1791],  # Shorter than every window, and than the padding of a window of 1024.
        "shred": speech[1500:1601],  # Shorter than every padding and hop.
    }
    return {name: samples.astype(np.float32) for name, samples in clips.items()}


def write_clip(name, samples, rate):
    folder = OUT / str(rate)
    folder.mkdir(exist_ok=True)
    scipy.io.wavfile.write(folder / f"{name}.wav", rate, samples)


def write_case(case, clips):
    """Returns the case's entry in the index. A clip with no shapes has no frame, and must be skipped."""
    shapes, blocks = {}, []
    for name in case.clips:
        write_clip(name, clips[name], case.rate)
        arrays = case.reference(clips[name])
        kept = {kind: arrays[kind] for kind in case.types} if arrays else {}
        shapes[name] = {kind: array.shape for kind, array in kept.items()}
        blocks += [array.astype("<c8" if np.iscomplexobj(array) else "<f4").tobytes() for array in kept.values()]
    (OUT / f"{case.name}.f32.gz").write_bytes(gzip.compress(b"".join(blocks), mtime=0))
    return {
        "name": case.name,
        "audio": case.audio,
        "features": {"preset": case.preset, "types": case.types, **case.features},
        "rate": case.rate,
        "limits": {"log_mel": limits.LOG_MEL[case.preset], "mfcc": limits.MFCC, "spectrum": limits.SPECTRUM},
        "clips": shapes,
    }


def main():
    warnings.filterwarnings("ignore", "n_fft=.* is too large|At least one mel filterbank has all zero values")
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir()
    clips = make_clips()
    versions = json.dumps({package: version(package) for package in PACKAGES})
    entries = ",\n".join(json.dumps(write_case(case, clips)) for case in CASES)
    (OUT / "index.json").write_text(f'{{"versions": {versions}, "cases": [\n{entries}\n]}}\n', newline="\n")


if __name__ == "__main__":
    main()
