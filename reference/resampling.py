"""Prints how the `default` preset differs when we resample a recording, and when librosa.load's soxr does."""

import argparse

import front_ends
import librosa
import numpy as np
from product import featurize, find_recordings, print_header, print_row

RATE = 16000
# Above this, each resampler rolls off in its own way.
PASS_BAND_HZ = 0.9 * RATE / 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="recordings")
    recordings = find_recordings(parser.parse_args().folder)
    upper_edges_hz = librosa.mel_frequencies(82, fmax=RATE / 2)[2:]
    inside = np.count_nonzero(upper_edges_hz <= PASS_BAND_HZ)
    bands = {f"mels 0–{inside - 1}": slice(inside), f"mels {inside}–79": slice(inside, None)}
    columns = [f"{band}, {statistic}" for band in bands for statistic in ("mean", "largest")]
    print_header(["Recording", "Rate", "waveform / peak", *columns])
    for path in recordings:
        samples, rate = librosa.load(path, sr=None)
        if rate == RATE:
            continue
        ours = featurize({"clip": samples}, rate, "default", ["waveform", "log_mel"])["clip"]
        theirs = front_ends.librosa_natural_log(librosa.load(path, sr=RATE)[0])
        waveform = np.abs(ours["waveform"] - theirs["waveform"]).max() / np.abs(theirs["waveform"]).max()
        errors = np.abs(ours["log_mel"] - theirs["log_mel"])
        values = [waveform, *(statistic(errors[rows]) for rows in bands.values() for statistic in (np.mean, np.max))]
        print_row([path.stem, str(rate), *(f"{value:.1e}" for value in values)])


if __name__ == "__main__":
    main()
