"""The floor of a job: it reads the files, and hashes, writes and syncs as many bytes as we do. It computes nothing."""

import functools
import os
import threading
import time

import numpy as np
from harness import batch_clips, job, write_clips

paths = sorted(f"{folder}/{name}" for folder, _, names in os.walk(job.get("input", os.devnull)) for name in names)
window = bytearray(2**18)
batch = np.random.default_rng(0).random((batch_clips, job["clipValues"]), np.float32)


def keep_disk_busy():
    while True:
        os.sync()
        time.sleep(0.02)


@functools.cache
def start_syncing():
    """On first use, as a thread does not outlive the fork."""
    threading.Thread(target=keep_disk_busy, daemon=True).start()


def make_batch(start, stop):
    start_syncing()
    for path in paths[start:stop]:
        descriptor = os.open(path, os.O_RDONLY)
        while os.readv(descriptor, [window]) == len(window):
            pass
        os.close(descriptor)
    return batch[: stop - start]


write_clips(job["clips"], batch.shape[1:], make_batch)
