"""Transcribes a `whisper` cache with whisper-tiny, and exits 1 if its own feature extractor leads to other words.

artifex-audio featurize RECORDING... -o DATASET --preset whisper
python examples/whisper_transcribe.py DATASET RECORDING...
"""

import sys
from pathlib import Path

import librosa
import torch
from read_numpy import read_clip, read_manifest
from transformers import WhisperForConditionalGeneration, WhisperProcessor

MODEL = "openai/whisper-tiny"
processor = WhisperProcessor.from_pretrained(MODEL)
model = WhisperForConditionalGeneration.from_pretrained(MODEL)


def transcribe(log_mel):
    tokens = model.generate(torch.tensor(log_mel)[None], language="en", task="transcribe")
    return processor.batch_decode(tokens, skip_special_tokens=True)[0].strip()


folder, *recordings = sys.argv[1:]
rows = {Path(row["source"]).name: row for row in read_manifest(folder)}
for recording in map(Path, recordings):
    cached = transcribe(read_clip(folder, rows[recording.name]))
    samples, rate = librosa.load(recording, sr=16000)
    own = transcribe(processor.feature_extractor(samples, sampling_rate=rate).input_features[0])
    if cached != own:
        sys.exit(f"{recording.name} differs\n  from the cache:     {cached}\n  from its extractor: {own}")
    print(f"{recording.name}, the same both ways: {cached}")
