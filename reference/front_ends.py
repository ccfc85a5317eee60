"""The real libraries' front ends. Each takes float32 samples and returns arrays under our type names.

Keyword arguments are the library's own, so nothing here depends on how our config keys are read.
Heavy packages are imported on first use.
"""

from functools import cache

import kaldi_native_fbank as knf
import librosa
import numpy as np
import scipy.fft

NO_FRAMES = {}


def with_mfcc(log_mel):
    """For front ends that have no MFCCs of their own."""
    return {"log_mel": log_mel, "mfcc": scipy.fft.dct(log_mel.astype(np.float64), axis=0, norm="ortho")[:13]}


def librosa_spectra(samples, rate, n_fft, frames=None, **stft_options):
    spectrum = librosa.stft(samples, n_fft=n_fft, **stft_options)[:, :frames]
    magnitude = np.abs(spectrum)
    shape = {"S": magnitude, "sr": rate, "n_fft": n_fft}
    return {
        "waveform": samples,
        "stft_complex": spectrum,
        "stft": magnitude,
        "power": magnitude**2,
        "centroid": librosa.feature.spectral_centroid(**shape)[0],
        "bandwidth": librosa.feature.spectral_bandwidth(**shape)[0],
        "rolloff": librosa.feature.spectral_rolloff(**shape)[0],
    }


def librosa_natural_log(samples, n_fft=1024, hop_length=256, **stft_options):
    """librosa with the settings of our `default` preset, less its last frame."""
    frames = len(samples) // hop_length
    if frames == 0:
        return NO_FRAMES
    arrays = librosa_spectra(samples, 16000, n_fft, frames, hop_length=hop_length, **stft_options)
    mel = librosa.feature.melspectrogram(S=arrays["power"], sr=16000, n_fft=n_fft, n_mels=80)
    log_mel = np.log(mel + 1e-8)
    return {**arrays, "mel": mel, "log_mel": log_mel, "mfcc": librosa.feature.mfcc(S=log_mel, n_mfcc=13)}


def librosa_defaults(samples, **mel_options):
    mel = librosa.feature.melspectrogram(y=samples, **mel_options)
    log_mel = librosa.power_to_db(mel)
    mfcc = librosa.feature.mfcc(S=log_mel) if mel_options else librosa.feature.mfcc(y=samples)
    return {**librosa_spectra(samples, 22050, 2048), "mel": mel, "log_mel": log_mel, "mfcc": mfcc}


def torchaudio_transforms(samples):
    import torch
    import torchaudio

    transform = torchaudio.transforms.MFCC()
    waveform = torch.from_numpy(samples)
    log_mel = transform.amplitude_to_DB(transform.MelSpectrogram(waveform))
    return {"log_mel": log_mel.numpy(), "mfcc": transform(waveform).numpy()}


def whisper(samples, feature_size=80):
    from transformers import WhisperFeatureExtractor

    return with_mfcc(WhisperFeatureExtractor(feature_size)(samples, sampling_rate=16000).input_features[0])


def kaldi_torchaudio(samples, scale=1, **options):
    import torch
    from torchaudio.compliance import kaldi

    waveform = torch.from_numpy(samples * scale)[None]
    return {
        "log_mel": kaldi.fbank(waveform, num_mel_bins=80, **options).numpy().T,
        "mfcc": kaldi.mfcc(waveform, num_mel_bins=80, **options).numpy().T,
    }


def kaldi_native(samples, scale=1, snip_edges=True):
    arrays = {}
    for name, options, extractor_class in [
        ("log_mel", knf.FbankOptions(), knf.OnlineFbank),
        ("mfcc", knf.MfccOptions(), knf.OnlineMfcc),
    ]:
        options.use_energy = False
        options.frame_opts.dither = 0
        options.frame_opts.snip_edges = snip_edges
        options.mel_opts.num_bins = 80
        extractor = extractor_class(options)
        extractor.accept_waveform(16000, samples * scale)
        extractor.input_finished()
        if extractor.num_frames_ready == 0:
            return NO_FRAMES
        arrays[name] = np.stack([extractor.get_frame(frame) for frame in range(extractor.num_frames_ready)], axis=1)
    return arrays


def bigvgan(samples, sampling_rate=22050, num_mels=80, fmax=8000):
    """BigVGAN's `mel_spectrogram`, which is HiFi-GAN's."""
    import torch
    from bigvgan.meldataset import mel_spectrogram

    waveform = torch.from_numpy(samples)[None]
    return with_mfcc(mel_spectrogram(waveform, 1024, num_mels, sampling_rate, 256, 1024, 0, fmax)[0].numpy())


@cache
def spectral_analysis():
    from artifex.generative_models.core.configuration import ExtensionConfig
    from artifex.generative_models.extensions.audio_processing.spectral import SpectralAnalysis
    from flax import nnx

    return SpectralAnalysis(ExtensionConfig(name="spectral"), rngs=nnx.Rngs(0))


def artifex(samples):
    analysis = spectral_analysis()
    methods = {
        "stft": analysis.compute_stft,
        "mel": analysis.compute_mel_spectrogram,
        "log_mel": analysis.compute_log_mel_spectrogram,
        "mfcc": analysis.compute_mfcc,
        "centroid": analysis.compute_spectral_centroid,
        "bandwidth": analysis.compute_spectral_bandwidth,
        "rolloff": analysis.compute_spectral_rolloff,
    }
    return {kind: np.asarray(method(samples)) for kind, method in methods.items()}


def artifex_processor(samples):
    from artifex.generative_models.modalities.audio import AudioModalityConfig, AudioRepresentation
    from artifex.generative_models.modalities.audio.representations import SpectrogramProcessor
    from flax import nnx

    config = AudioModalityConfig(representation=AudioRepresentation.MEL_SPECTROGRAM)
    return {"log_mel": np.asarray(SpectrogramProcessor(config, rngs=nnx.Rngs(0)).to_representation(samples[None])[0])}


def lhotse_fbank(samples):
    from lhotse import Fbank

    return {"log_mel": Fbank().extract(samples, 16000).T}


def speech_to_text(samples):
    from transformers import Speech2TextFeatureExtractor

    return {"log_mel": Speech2TextFeatureExtractor()(samples, sampling_rate=16000).input_features[0].T}


def audio_spectrogram_transformer(samples):
    """Without the frames that pad its output to a fixed length."""
    from transformers import ASTFeatureExtractor

    extractor = ASTFeatureExtractor(max_length=1 + (len(samples) - 400) // 160)
    return {"log_mel": extractor(samples, sampling_rate=16000).input_values[0].T}
