# A full chain for speech, in the order that sound meets it: speaker, room, noise, microphone, line.
#   artifex-audio augment fixtures/recordings -c configs/augment-full.yaml -o augmented
seed: 0
audio:
  sample_rate: 16000
augment:
  copies: 2
  keep_original: true
  steps:
    - { type: time_stretch, p: 0.5, rate_range: [0.9, 1.1], preserve_pitch: true, keep_length: false }
    - { type: pitch_shift, p: 0.3, semitones: [-2, 2] }
    - { type: gain_ramp, p: 0.2 }

    - { type: reverb, p: 0.4, rt60: [0.2, 0.8] }
    - { type: add_colored_noise, p: 0.5, snr_db: [10, 30] }
    # With your own recordings, in folders relative to this file:
    # - {type: reverb, p: 0.4, path: impulse-responses}
    # - {type: add_background_noise, p: 0.5, path: noise, snr_db: [5, 20]}
    # - {type: add_short_noises, p: 0.2, path: door-slams, snr_db: [0, 15]}

    - type: one_of
      p: 0.5
      steps: [{ type: low_pass }, { type: high_pass }, { type: band_stop }, { type: high_shelf }, { type: peaking }]
    - type: one_of
      p: 0.3
      steps: [{ type: clipping }, { type: tanh_distortion }, { type: bit_crush, bits: [8, 12] }, { type: telephone }]
    - { type: time_dropout, p: 0.2 }
    - { type: polarity, p: 0.5 }

    # Last, so that no copy clips when it is written as 16-bit WAV.
    - { type: normalize, peak: [0.3, 0.9] }
output:
  format: wav
