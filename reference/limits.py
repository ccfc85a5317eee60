"""The largest absolute difference from a reference that we accept."""

LOG_MEL = {
    "default": 2e-3,
    "librosa": 0.01,
    "torchaudio": 0.01,
    "whisper": 2e-4,
    "whisper-v3": 2e-4,
    "kaldi": 5e-3,
    "hifigan": 5e-3,
    "artifex": 5e-3,
}
MFCC = 5e-3
# These are shares of the reference's peak.
SPECTRUM = 1e-5
