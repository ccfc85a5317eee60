# Magnitude spectrograms at 22.05 kHz, framed as librosa frames them:
#   artifex-audio featurize fixtures/recordings -c configs/stft-22k.yaml -o spectra
audio:
  sample_rate: 22050 # with no duration, each clip keeps its own length
features:
  preset: librosa
  types: [stft] # (1025, frames); stft_complex keeps the phase
  n_fft: 2048
  hop_length: 512
output:
  dtype: float16 # half the size
