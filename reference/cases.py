"""The cases of the fixtures: our config keys beside the library call that they must equal."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import front_ends as ref
import kaldi_native_fbank as knf
import librosa
import numpy as np
import scipy.signal
import torch
import torchaudio
from sklearn.preprocessing import StandardScaler

CEPSTRAL = ("log_mel", "mfcc")
EVERY_TYPE = ("waveform", "stft", "stft_complex", "power", "mel", *CEPSTRAL, "centroid", "bandwidth", "rolloff")
SHAPE_TYPES = ("centroid", "bandwidth", "rolloff")

# PyTorch refuses to reflect a clip that is shorter than the padding, and SpectralAnalysis and torchaudio's Kaldi
# functions refuse one that is shorter than the window.
LONG = ("speech", "loud", "quiet", "silence")
EVERY_CLIP = (*LONG, "short", "tiny", "shred")


@dataclass
class Case:
    name: str
    preset: str
    reference: Callable
    features: dict = field(default_factory=dict)
    clips: tuple = ("speech",)
    types: tuple = CEPSTRAL
    audio: dict = field(default_factory=dict)

    @property
    def rate(self):
        return self.audio.get("sample_rate", 22050 if self.preset in {"artifex", "librosa", "hifigan"} else 16000)


def savgol_deltas(samples):
    mfcc = ref.librosa_natural_log(samples)["mfcc"]
    return {"mfcc": np.vstack([mfcc, librosa.feature.delta(mfcc), librosa.feature.delta(mfcc, order=2)])}


def savgol_deltas_of_few_frames(samples):
    """librosa's default edge mode refuses fewer frames than its width."""
    mfcc = ref.librosa_natural_log(samples)["mfcc"]
    return {"mfcc": np.vstack([mfcc, librosa.feature.delta(mfcc, width=5, mode="nearest")])}


def regression_deltas(samples):
    mfcc = torch.from_numpy(ref.torchaudio_transforms(samples)["mfcc"])
    first = torchaudio.functional.compute_deltas(mfcc)
    return {"mfcc": torch.vstack([mfcc, first, torchaudio.functional.compute_deltas(first)]).numpy()}


def kaldi_deltas(samples):
    frames = np.ascontiguousarray(ref.kaldi_native(samples)["mfcc"].T)
    return {"mfcc": knf.compute_deltas(knf.DeltaOptions(), frames).T}


def standardized(reference, with_std, padded_length=None):
    """Scales each bin by its statistics over the frames of the clip before padding."""

    def compute(samples):
        arrays = reference(librosa.util.fix_length(samples, size=padded_length or len(samples)))
        unpadded = slice(len(samples) // 256)
        frames = {kind: arrays[kind].T.astype(np.float64) for kind in CEPSTRAL if kind in arrays}
        return {kind: StandardScaler(with_std=with_std).fit(x[unpadded]).transform(x).T for kind, x in frames.items()}

    return compute


def variant(name, features, clips=("speech",), **librosa_options):
    """The default preset with some keys changed."""
    return Case(name, "default", partial(ref.librosa_natural_log, **librosa_options), features, clips)


def kaldi_window(ours, theirs):
    reference = partial(ref.kaldi_torchaudio, window_type=theirs)
    return Case(f"kaldi-{ours}", "kaldi", reference, {"window_type": ours}, types=("log_mel",))


PRESETS = [
    Case("default", "default", ref.librosa_natural_log, clips=EVERY_CLIP, types=CEPSTRAL + SHAPE_TYPES),
    Case("default-every-type", "default", ref.librosa_natural_log, clips=("speech", "silence"), types=EVERY_TYPE),
    Case("librosa", "librosa", ref.librosa_defaults, clips=EVERY_CLIP, types=CEPSTRAL + SHAPE_TYPES),
    Case("librosa-every-type", "librosa", ref.librosa_defaults, clips=("short", "silence"), types=EVERY_TYPE),
    Case("torchaudio", "torchaudio", ref.torchaudio_transforms, clips=(*LONG, "tiny")),
    Case("whisper", "whisper", ref.whisper, clips=EVERY_CLIP),
    Case("whisper-v3", "whisper-v3", partial(ref.whisper, feature_size=128), clips=LONG),
    Case("kaldi-torchaudio", "kaldi", ref.kaldi_torchaudio, clips=(*LONG, "short")),
    Case("kaldi-native", "kaldi", ref.kaldi_native, clips=EVERY_CLIP),
    Case("hifigan", "hifigan", ref.bigvgan, clips=(*LONG, "short")),
    Case("artifex", "artifex", ref.artifex, clips=LONG),
    Case("artifex-spectra", "artifex", ref.artifex, types=("stft", "mel", *SHAPE_TYPES)),
]

WINDOWS_AND_SIZES = [
    variant("hamming", {"window_type": "hamming"}, window="hamming"),
    variant("blackman", {"window_type": "blackman"}, window="blackman"),
    variant("rectangular", {"window_type": "rectangular"}, window="boxcar"),
    variant("povey", {"window_type": "povey"}, window=scipy.signal.windows.hann(1024) ** 0.85),
    variant("symmetric-hann", {"window_periodic": False}, window=scipy.signal.windows.hann(1024)),
    variant("short-window", {"win_length": 400}, win_length=400),
    variant("odd-window", {"win_length": 401}, win_length=401),
    variant("odd-fft", {"n_fft": 1023, "hop_length": 160}, ("speech", "loud"), n_fft=1023, hop_length=160),
    variant("prime-fft", {"n_fft": 509, "win_length": 400}, n_fft=509, hop_length=127, win_length=400),
    variant("reflect", {"pad_mode": "reflect"}, ("speech", "tiny"), pad_mode="reflect"),
    variant("symmetric", {"pad_mode": "symmetric"}, ("speech", "tiny"), pad_mode="symmetric"),
    Case(
        "librosa-htk",
        "librosa",
        partial(ref.librosa_defaults, htk=True, norm=None, n_mels=40, fmin=125, fmax=7500),
        {"mel_scale": "htk", "mel_norm": "none", "n_mels": 40, "f_min": 125, "f_max": 7500},
    ),
    kaldi_window("hann", "hanning"),
    kaldi_window("hamming", "hamming"),
    kaldi_window("blackman", "blackman"),
    kaldi_window("rectangular", "rectangular"),
]

KALDI_OWN = {"snip_edges": False, "sample_scale": 32768}
AS_KALDI = {"snip_edges": False, "scale": 32768}
MODELS = [
    Case("kaldi-own-torchaudio", "kaldi", partial(ref.kaldi_torchaudio, **AS_KALDI), KALDI_OWN, ("speech", "short")),
    Case("kaldi-own-native", "kaldi", partial(ref.kaldi_native, **AS_KALDI), KALDI_OWN, EVERY_CLIP),
    Case("lhotse", "kaldi", ref.lhotse_fbank, {"snip_edges": False, "f_max": 7600}, types=("log_mel",)),
    Case(
        "speech2text",
        "kaldi",
        ref.speech_to_text,
        {"sample_scale": 32768, "cmvn": "mean_variance"},
        types=("log_mel",),
    ),
    Case(
        "ast",
        "kaldi",
        ref.audio_spectrogram_transformer,
        {"n_mels": 128, "window_type": "hann", "log_shift": 4.2677393, "log_scale": 0.1094332},
        types=("log_mel",),
    ),
    Case(
        "artifex-processor",
        "default",
        ref.artifex_processor,
        {
            "window_periodic": False,
            "pad_mode": "reflect",
            "frame_rule": "fit",
            "mel_scale": "htk",
            "mel_norm": "none",
            "mel_exponent": 1,
        },
        types=("log_mel",),
    ),
    Case(
        "bigvgan-24khz",
        "hifigan",
        partial(ref.bigvgan, sampling_rate=24000, num_mels=100, fmax=12000),
        {"n_mels": 100, "f_max": 12000},
        audio={"sample_rate": 24000},
    ),
]

DELTAS_AND_CMVN = [
    Case("deltas-savgol", "default", savgol_deltas, {"deltas": 2}, ("speech", "loud"), ("mfcc",)),
    Case("deltas-few", "default", savgol_deltas_of_few_frames, {"deltas": 1, "delta_width": 5}, ("short",), ("mfcc",)),
    Case("deltas-regression", "torchaudio", regression_deltas, {"deltas": 2}, ("speech", "tiny"), ("mfcc",)),
    Case("deltas-kaldi", "kaldi", kaldi_deltas, {"deltas": 2}, ("speech", "short"), ("mfcc",)),
    Case("cmvn-mean", "default", standardized(ref.librosa_natural_log, False), {"cmvn": "mean"}),
    Case("cmvn", "default", standardized(ref.librosa_natural_log, True), {"cmvn": "mean_variance"}, LONG),
    Case(
        "cmvn-padded",
        "default",
        standardized(ref.librosa_natural_log, True, padded_length=8000),
        {"cmvn": "mean_variance"},
        audio={"duration": 0.5},
    ),
    Case(
        "cmvn-deltas",
        "default",
        standardized(savgol_deltas, True),
        {"cmvn": "mean_variance", "deltas": 2},
        types=("mfcc",),
    ),
]

CASES = PRESETS + WINDOWS_AND_SIZES + MODELS + DELTAS_AND_CMVN
