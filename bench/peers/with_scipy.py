import front_end as fe
import numpy as np
import scipy.fft
from harness import batch_clips, convert_files
from numpy.lib.stride_tricks import sliding_window_view

BLOCK_FRAMES = 2**17 // fe.n_fft // batch_clips  # of each clip, so that a block stays in cache
BAND_MELS = 16
windowed = np.zeros((batch_clips, BLOCK_FRAMES, fe.n_fft), np.float32)
mels = np.empty((batch_clips, fe.frame_count, fe.N_MELS), np.float32)


def band_of(rows):
    """Some filters, with only the bins that they weigh: the whole matrix is mostly zeros."""
    used = np.flatnonzero(fe.filters[rows].any(axis=0))
    bins = slice(used[0], used[-1] + 1)
    return rows, bins, np.ascontiguousarray(fe.filters[rows, bins].T)


bands = [band_of(slice(first, first + BAND_MELS)) for first in range(0, fe.N_MELS, BAND_MELS)]


def frames_of(samples):
    return sliding_window_view(samples, fe.win_length, axis=1)[:, :: fe.hop][:, : fe.frame_count]


def features(clips):
    samples = fe.padded(clips)
    if fe.name == "kaldi":
        # The window starts at 0, so the whole clip can be pre-emphasized at once. 3 % of a frame's mean remains.
        offsets = np.einsum("cfs->cf", frames_of(samples))[..., None] * np.float32(0.03 / fe.win_length)
        samples[:, 1:] -= 0.97 * samples[:, :-1]
    frames, mel = frames_of(samples), mels[: len(clips)]
    for start in range(0, fe.frame_count, BLOCK_FRAMES):
        span = np.s_[:, start : start + BLOCK_FRAMES]
        source = frames[span] - offsets[span] if fe.name == "kaldi" else frames[span]
        block = windowed[: len(clips), : source.shape[1]]
        np.multiply(source, fe.window, out=block[..., : fe.win_length])
        power = np.abs(scipy.fft.rfft(block))
        np.square(power, out=power)
        for rows, bins, weights in bands:
            np.matmul(power[..., bins], weights, out=mel[span][..., rows])
    return fe.finish(mel.transpose(0, 2, 1))


convert_files(fe.shape, features)
