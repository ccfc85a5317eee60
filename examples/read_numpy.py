"""Reads a dataset of .npy shards with NumPy alone.

python examples/read_numpy.py DATASET
"""

import json
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np


def read_manifest(folder):
    with open(Path(folder, "manifest.jsonl"), encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


# Each mapped shard holds a file open, so only the recent ones are kept.
@lru_cache(maxsize=128)
def open_shard(path):
    return np.load(path, mmap_mode="r")


def read_clip(folder, row, kind="log_mel"):
    """A read-only view of the shard: nothing is loaded until it is used."""
    entry = row["data"][kind]
    shard = open_shard(Path(folder, entry["file"]))
    if "index" in entry:
        return shard[entry["index"]]
    return shard[..., entry["start"] : entry["stop"]]


if __name__ == "__main__":
    folder = sys.argv[1]
    for row in read_manifest(folder):
        clip = read_clip(folder, row)
        print(f"{row['id']} {'x'.join(map(str, clip.shape))} from {clip.min():.3f} to {clip.max():.3f}")
