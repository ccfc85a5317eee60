# The classifier's data. For the test set, repeat with another seed and folder names:
#
#   artifex-audio synth -c examples/tones.yaml --seed 1 -o train-clean |
#     artifex-audio augment - -c examples/tones.yaml --seed 1 -o train-noisy |
#     artifex-audio featurize - -c examples/tones.yaml -o train
audio: { duration: 1 }
synth:
  n_samples: 600
  audio_types: [sine, noise, chirp]
  sine: { frequency: [200, 2000] }
  chirp: { start_frequency: [200, 600], end_frequency: [1000, 2000] }
augment:
  steps:
    - { type: time_shift, max_shift: 800 }
    - { type: add_colored_noise, snr_db: [5, 30] }
    - { type: random_gain, gain_range: [0.2, 1.2] }
features:
  types: [log_mel]
