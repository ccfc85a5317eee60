import warnings

import front_end as fe
import numpy as np
import torch
from harness import RATE, convert_files
from lhotse import Fbank, FbankConfig, WhisperFbank

torch.set_num_threads(1)
torch.set_grad_enabled(False)
warnings.filterwarnings("ignore", message=".*snip_edges")
extractor = Fbank(FbankConfig(snip_edges=True, high_freq=0)) if fe.name == "kaldi" else WhisperFbank()

convert_files(fe.shape, lambda clips: np.stack([extractor.extract(clip, RATE).T for clip in clips]))
