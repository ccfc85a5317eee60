"""Sines, noise and chirps in turn. The default chirp has no drawn setting, so it is computed once."""

import numpy as np
from harness import RATE, batch_clips, clip_samples, job, write_clips

time = np.arange(clip_samples) / RATE
radians = (2 * np.pi * time).astype(np.float32)
chirp = (0.5 * np.sin(2 * np.pi * (200 + 300 * time / job["seconds"]) * time)).astype(np.float32)
batch = np.empty((batch_clips, clip_samples), np.float32)


def make_batch(start, stop):
    random = np.random.Generator(np.random.SFC64(start))
    clips = batch[: stop - start]
    sines, noises, chirps = (clips[(kind - start) % 3 :: 3] for kind in range(3))
    np.multiply(random.uniform(200, 800, (len(sines), 1)).astype(np.float32), radians, out=sines)
    np.sin(sines, out=sines)
    sines *= 0.5
    np.multiply(random.standard_normal(noises.shape, dtype=np.float32), 0.3, out=noises)
    chirps[:] = chirp
    return clips


write_clips(job["clips"], (clip_samples,), make_batch)
