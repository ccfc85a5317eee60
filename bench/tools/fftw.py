"""Prints the CPU seconds that FFTW's float32 real FFT alone needs for an hour of frames: fftw.py SIZE HOP SECONDS."""

import sys
import time

import numpy as np
import pyfftw

FRAMES = 16  # few enough to stay in cache
size, hop, budget = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
frames = pyfftw.empty_aligned((FRAMES, size), "float32")
plan = pyfftw.FFTW(frames, pyfftw.empty_aligned((FRAMES, size // 2 + 1), "complex64"), flags=["FFTW_PATIENT"])
frames[:] = np.random.default_rng(0).standard_normal(frames.shape)

started, done = time.process_time(), 0
while time.process_time() - started < budget:
    for _ in range(100):
        plan.execute()
    done += 100 * FRAMES
print((time.process_time() - started) / done * 3600 * 16000 / hop)
