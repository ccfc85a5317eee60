import audioflux
import front_end as fe
import numpy as np
from audioflux.type import SpectralDataType
from harness import RATE, convert_files

# Its own mel scale is not Slaney's, so it computes the power spectrum and BLAS applies the filters.
transform = audioflux.BFT(
    fe.n_fft // 2 + 1, fe.n_fft.bit_length() - 1, RATE, slide_length=fe.hop, data_type=SpectralDataType.POWER
)


def mel_of(samples):
    return fe.filters @ transform.bft(samples, result_type=1)[:, : fe.frame_count]


convert_files(fe.shape, lambda clips: fe.finish(np.stack([mel_of(samples) for samples in fe.padded(clips)])))
