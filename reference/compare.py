"""Compares every preset with its reference library on real recordings, and prints the largest errors.

Both sides get the same float32 samples, so decoders and resamplers play no part. Exits 1 past a limit.
"""

import argparse
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import front_ends
import librosa
import limits
import numpy as np
from product import featurize, find_recordings, print_header, print_row

SPEECH_PREFIX = "speech"


@dataclass
class Comparison:
    preset: str
    rate: int
    library: str
    reference: Callable
    light: bool = False


COMPARISONS = [
    Comparison("default", 16000, "librosa", front_ends.librosa_natural_log, light=True),
    Comparison("librosa", 22050, "librosa", front_ends.librosa_defaults, light=True),
    Comparison("torchaudio", 16000, "torchaudio", front_ends.torchaudio_transforms),
    Comparison("whisper", 16000, "transformers", front_ends.whisper),
    Comparison("whisper-v3", 16000, "transformers", partial(front_ends.whisper, feature_size=128)),
    Comparison("kaldi", 16000, "torchaudio", front_ends.kaldi_torchaudio),
    Comparison("kaldi", 16000, "kaldi-native-fbank", front_ends.kaldi_native, light=True),
    Comparison("hifigan", 22050, "bigvgan", front_ends.bigvgan),
    Comparison("artifex", 22050, "avitai-artifex", front_ends.artifex),
]


def largest_error(ours, theirs):
    if ours.shape != theirs.shape:
        sys.exit(f"our shape {ours.shape} is not the reference's, {theirs.shape}")
    return np.abs(ours.astype(np.float64) - theirs).max()


def measure(comparison, recordings):
    """The largest error of each type, by recording."""
    clips = {path.stem: librosa.load(path, sr=comparison.rate)[0] for path in recordings}
    types = ["log_mel", "mfcc"] + (["stft"] if comparison.library == "librosa" else [])
    ours = featurize(clips, comparison.rate, comparison.preset, types)
    errors = {}
    for name, samples in clips.items():
        theirs = comparison.reference(samples)
        errors[name] = {kind: largest_error(ours[name][kind], theirs[kind]) for kind in types}
        if "stft" in types:
            errors[name]["stft"] /= theirs["stft"].max()
    return errors


def misses(comparison, errors):
    """`default` is held to its limits on every recording, and the other presets on speech."""
    bounds = {"log_mel": limits.LOG_MEL[comparison.preset], "stft": limits.SPECTRUM}
    if comparison.preset == "default":
        bounds["mfcc"] = limits.MFCC
    for name, by_type in errors.items():
        if comparison.preset == "default" or name.startswith(SPEECH_PREFIX):
            for kind, error in by_type.items():
                if kind in bounds and not error <= bounds[kind]:
                    where = f"{comparison.preset} against {comparison.library}, {name}"
                    yield f"{where}: {kind} is off by {error:.2e}, past {bounds[kind]:g}"


def table_row(comparison, errors):
    def worst(kind, names):
        values = [errors[name][kind] for name in names if kind in errors[name]]
        return f"{np.max(values):.1e}" if values else ""

    speech = [name for name in errors if name.startswith(SPEECH_PREFIX)]
    others = [name for name in errors if name not in speech]
    cells = [worst(kind, names) for kind in ("log_mel", "mfcc") for names in (speech, others)]
    limit = f"{limits.LOG_MEL[comparison.preset]:.0e}"
    return [f"`{comparison.preset}`", comparison.library, limit, *cells, worst("stft", errors)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"recordings; those of speech are named {SPEECH_PREFIX}*")
    parser.add_argument("--light", action="store_true", help="leave out the references that need PyTorch or JAX")
    arguments = parser.parse_args()
    recordings = find_recordings(arguments.folder)
    if not any(path.name.startswith(SPEECH_PREFIX) for path in recordings):
        sys.exit(f"{arguments.folder} has no recording named {SPEECH_PREFIX}*, which most limits apply to")
    warnings.filterwarnings("ignore", "At least one mel filterbank has all zero values")

    columns = ["log_mel, speech", "log_mel, other", "mfcc, speech", "mfcc, other", "stft / peak"]
    print_header(["Preset", "Reference", "log_mel limit", *columns])
    failures = []
    for comparison in COMPARISONS:
        if comparison.light or not arguments.light:
            errors = measure(comparison, recordings)
            print_row(table_row(comparison, errors))
            failures += misses(comparison, errors)
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
