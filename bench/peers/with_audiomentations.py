import audiomentations as am
import numpy as np
from harness import RATE, clip_samples, convert_files, job

if job["task"] == "chain":
    steps = [
        am.Shift(-800, 800, shift_unit="samples", fade_duration=0, p=1),
        am.AddGaussianNoise(0.005, 0.005, p=1),
        am.Gain(20 * np.log10(0.8), 20 * np.log10(1.2), p=1),
        am.TimeStretch(0.95, 1.05, method=job["method"], p=1),
        am.Normalize(p=1),
    ]
else:
    steps = [
        am.PitchShift(-4, 4, method=job["method"], p=1),
        am.ApplyImpulseResponse(job["rooms"], p=1),
        am.AddBackgroundNoise(job["noises"], 5, 20, p=1),
        am.Normalize(p=1),
    ]
augment = am.Compose(steps)

convert_files((clip_samples,), lambda clips: [augment(clip, RATE) for clip in clips])
