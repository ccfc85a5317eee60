import front_end as fe
import numpy as np
from harness import RATE, convert_files
from librosa import filters, stft

weights = filters.mel(sr=RATE, n_fft=fe.n_fft, n_mels=fe.N_MELS)


def mel_of(samples):
    power = np.abs(stft(samples, n_fft=fe.n_fft, hop_length=fe.hop, window=fe.window, center=False))
    return weights @ np.square(power, out=power)[:, : fe.frame_count]


convert_files(fe.shape, lambda clips: fe.finish(np.stack([mel_of(samples) for samples in fe.padded(clips)])))
