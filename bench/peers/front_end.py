"""The job's front end, and the NumPy steps around the STFT for peers that lack them."""

import numpy as np
from harness import RATE, batch_clips, clip_samples, job

N_MELS, N_MFCC = 80, 13
name = job["task"]
n_fft, win_length, hop = {"whisper": (400, 400, 160), "kaldi": (512, 400, 160)}.get(name, (1024, 1024, 256))
frame_count = 1 + (clip_samples - win_length) // hop if name == "kaldi" else clip_samples // hop
shape = (N_MFCC if name == "mfcc" else N_MELS, frame_count)


def triangles(points, edges):
    rising = (points - edges[:-2, None]) / np.diff(edges)[:-1, None]
    falling = (edges[2:, None] - points) / np.diff(edges)[1:, None]
    return np.maximum(0, np.minimum(rising, falling))


def mel_filters():
    """(mels, bins)"""
    hz = np.linspace(0, RATE / 2, n_fft // 2 + 1)
    if name == "kaldi":
        edges = np.linspace(np.log1p(20 / 700), np.log1p(RATE / 2 / 700), N_MELS + 2)
        return triangles(np.log1p(hz / 700), edges).astype(np.float32)
    mels = np.linspace(0, 15 + 27 * np.log(RATE / 2000) / np.log(6.4), N_MELS + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * 6.4 ** ((mels - 15) / 27))
    return (triangles(hz, edges) * (2 / (edges[2:] - edges[:-2]))[:, None]).astype(np.float32)


filters = mel_filters()
window = (np.hanning(win_length) ** 0.85 if name == "kaldi" else np.hanning(win_length + 1)[:-1]).astype(np.float32)
dct = np.sqrt(2 / N_MELS) * np.cos(np.pi / N_MELS * np.outer(np.arange(N_MFCC), np.arange(N_MELS) + 0.5))
dct[0] /= np.sqrt(2)
dct = dct.astype(np.float32)
padding = np.zeros((batch_clips, clip_samples + n_fft), np.float32)


def padded(clips):
    if name == "kaldi":
        return clips
    half, result = n_fft // 2, padding[: len(clips)]
    result[:, half:-half] = clips
    if name == "whisper":
        result[:, :half] = clips[:, half:0:-1]
        result[:, -half:] = clips[:, -2 : -half - 2 : -1]
    return result


def finish(mel):
    """From (clips, mels, frames) of power, which it overwrites, to the job's features."""
    if name == "kaldi":
        return np.log(np.maximum(mel, np.finfo(np.float32).eps, out=mel), out=mel)
    if name == "whisper":
        floor = np.maximum(mel.max(axis=(1, 2), keepdims=True) * 1e-8, 1e-10)
        np.log(np.maximum(mel, floor, out=mel), out=mel)
        mel *= np.float32(0.25 / np.log(10))
        mel += 1
        return mel
    mel += 1e-8
    np.log(mel, out=mel)
    return dct @ mel if name == "mfcc" else mel
