"""What the measuring scripts share: finding recordings, running our CLI on samples, and printing tables."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

CLI = Path(__file__).resolve().parent.parent / "bin" / "artifex-audio.js"


def find_recordings(folder):
    recordings = sorted(path for path in Path(folder).glob("*") if path.suffix.lower() in {".wav", ".flac", ".ogg"})
    if not recordings:
        sys.exit(f"{folder} holds no WAV, FLAC or Ogg file")
    return recordings


def featurize(clips, rate, preset, types):
    """Our arrays by clip name and type. The clips reach the CLI as float WAV files, which lose nothing."""
    with tempfile.TemporaryDirectory() as inputs, tempfile.TemporaryDirectory() as out:
        for name, samples in clips.items():
            soundfile.write(Path(inputs, f"{name}.wav"), samples, rate, "FLOAT")
        options = ["-o", out, "--preset", preset, "--types", ",".join(types), "--device", "cpu", "--strict", "--quiet"]
        result = subprocess.run(["node", CLI, "featurize", inputs, *options], capture_output=True, text=True)
        if result.returncode != 0:
            sys.exit(result.stderr)

        def read(entry):
            shard = np.load(Path(out, entry["file"]))
            return shard[entry["index"]] if "index" in entry else shard[..., entry["start"] : entry["stop"]]

        rows = map(json.loads, Path(out, "manifest.jsonl").read_text(encoding="utf-8").splitlines())
        return {Path(row["source"]).stem: {name: read(row["data"][name]) for name in types} for row in rows}


def print_row(cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_header(cells):
    print_row(cells)
    print("|---" * len(cells) + "|")
