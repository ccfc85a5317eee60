import functools

import front_end as fe
import torch
import torchaudio
from harness import RATE, convert_files
from torchaudio.compliance import kaldi

torch.set_num_threads(1)
torch.set_grad_enabled(False)
# fbank would build its filters again for every clip.
kaldi.get_mel_banks = functools.cache(kaldi.get_mel_banks)
spectrogram = torchaudio.transforms.Spectrogram(fe.n_fft, hop_length=fe.hop, power=None, center=False)
weights = torchaudio.functional.melscale_fbanks(fe.n_fft // 2 + 1, 0, RATE / 2, fe.N_MELS, RATE, "slaney", "slaney")


def kaldi_features(clips):
    return torch.stack([kaldi.fbank(clip[None], num_mel_bins=fe.N_MELS).T for clip in torch.from_numpy(clips)]).numpy()


def features(clips):
    # Quicker than MelSpectrogram, which takes a square root and then squares it.
    squares = torch.view_as_real(spectrogram(torch.from_numpy(fe.padded(clips))).mT).square_()
    mel = (squares[..., 0] + squares[..., 1]) @ weights
    return fe.finish(mel[:, : fe.frame_count].mT.numpy())


convert_files(fe.shape, kaldi_features if fe.name == "kaldi" else features)
