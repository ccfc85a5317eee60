# Generated clips and their log-mels, with no recordings needed:
#   artifex-audio run -c configs/synth-quick-start.yaml -o tones
synth:
  n_samples: 300
  audio_types: [sine, noise, chirp] # each clip's true parameters are its labels in the manifest
audio:
  duration: 2
features:
  types: [waveform, log_mel] # (300, 32000) and (300, 80, 125)
