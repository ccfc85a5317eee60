"""Prints how far each float32 implementation of Kaldi's filter bank is from the same recipe in float64."""

import argparse

import front_ends
import librosa
import numpy as np
from product import featurize, find_recordings, print_header, print_row
from transformers.audio_utils import mel_filter_bank, window_function


def exact_log_mel(samples):
    frames = np.lib.stride_tricks.sliding_window_view(samples.astype(np.float64), 400)[::160]
    frames = frames - frames.mean(axis=1, keepdims=True)
    frames = frames - 0.97 * np.hstack([frames[:, :1], frames[:, :-1]])
    power = np.abs(np.fft.rfft(frames * window_function(400, "povey", periodic=False), 512)) ** 2
    filters = mel_filter_bank(257, 80, 20, 8000, 16000, mel_scale="kaldi", triangularize_in_mel_space=True)
    return np.log(np.maximum(power @ filters, 2**-23)).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="recordings")
    clips = {path.stem: librosa.load(path, sr=16000)[0] for path in find_recordings(parser.parse_args().folder)}
    ours = featurize(clips, 16000, "kaldi", ["log_mel"])
    print_header(["Recording", "artifex-audio", "torchaudio", "kaldi-native-fbank"])
    for name, samples in clips.items():
        exact = exact_log_mel(samples)
        results = [ours[name], front_ends.kaldi_torchaudio(samples), front_ends.kaldi_native(samples)]
        print_row([name, *(f"{np.abs(arrays['log_mel'] - exact).max():.1e}" for arrays in results)])


if __name__ == "__main__":
    main()
