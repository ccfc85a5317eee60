import front_end as fe
import kaldi_native_fbank as knf
import numpy as np
from harness import RATE, convert_files

options = knf.FbankOptions(use_log_fbank=False)
options.frame_opts.dither = 0
options.mel_opts.num_bins = fe.N_MELS
if fe.name != "kaldi":
    options.frame_opts = knf.FrameExtractionOptions(
        frame_shift_ms=1000 * fe.hop / RATE,
        frame_length_ms=1000 * fe.win_length / RATE,
        dither=0,
        preemph_coeff=0,
        remove_dc_offset=False,
        window_type="hann",
        round_to_power_of_two=False,
    )
    options.mel_opts = knf.MelBanksOptions(num_bins=fe.N_MELS, low_freq=0, is_librosa=True)


def mel_of(samples):
    # An extractor serves one stream, and takes a list faster than an array.
    extractor = knf.OnlineFbank(options)
    extractor.accept_waveform(RATE, samples.tolist())
    return np.array([extractor.get_frame(frame) for frame in range(fe.frame_count)]).T


convert_files(fe.shape, lambda clips: fe.finish(np.stack([mel_of(samples) for samples in fe.padded(clips)])))
