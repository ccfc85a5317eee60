# Log-mels and MFCCs of speech at 16 kHz, in clips of 2 s:
#   artifex-audio featurize fixtures/recordings -c configs/mel-16k.yaml -o mels
audio:
  sample_rate: 16000
  duration: 2
  long_clips: split # keeps all of a longer recording
  min_last_clip: 0.5 # but no last clip that is mostly padding
features:
  types: [log_mel, mfcc] # (clips, 80, 125) and (clips, 13, 125)
  n_fft: 1024
  hop_length: 256
  n_mels: 80
