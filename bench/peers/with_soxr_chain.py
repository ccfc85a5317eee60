"""Our default chain like for like: its stretch resamples, where that of audiomentations keeps the pitch."""

import functools

import numpy as np
import soxr
from harness import RATE, clip_samples, convert_files

noise = np.empty(clip_samples, np.float32)


@functools.cache
def generator():
    """Made on first use, so that each process has its own."""
    return np.random.Generator(np.random.SFC64())


def augment(clips):
    random = generator()
    for clip in clips:
        samples = np.roll(clip, random.integers(-800, 801))
        samples += np.multiply(random.standard_normal(dtype=np.float32, out=noise), 0.005, out=noise)
        samples *= random.uniform(0.8, 1.2)
        samples = soxr.resample(samples, RATE * random.uniform(0.95, 1.05), RATE, "HQ")[:clip_samples]
        np.multiply(samples, 1 / max(samples.max(), -samples.min()), out=clip[: len(samples)])
        clip[len(samples) :] = 0
    return clips


convert_files((clip_samples,), augment)
