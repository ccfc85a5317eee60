"""Puts fixed-length clips in datarax's MemorySource, and takes a training step of an Artifex model on a batch.

artifex-audio featurize RECORDINGS -o DATASET --duration 2 --types waveform,log_mel
python examples/jax_datarax.py DATASET
"""

import sys

import jax.numpy as jnp
import numpy as np
import optax
from artifex.generative_models.modalities.audio import AudioModality, AudioModalityConfig, AudioRepresentation
from artifex.generative_models.models.audio.diffusion import AudioDiffusionModel, create_audio_diffusion_config
from datarax.sources import MemorySource, MemorySourceConfig
from flax import nnx
from read_numpy import read_clip, read_manifest

folder = sys.argv[1]
rows = read_manifest(folder)


def stack(kind):
    return jnp.asarray(np.stack([read_clip(folder, row, kind) for row in rows]))


# Artifex's own audio datasets keep their waveforms under "audio".
data = {"audio": stack("waveform"), "log_mel": stack("log_mel")}
source = MemorySource(MemorySourceConfig(shuffle=True), data, rngs=nnx.Rngs(0))
batch = source.get_batch(4)
print({name: array.shape for name, array in batch.items()})

mels = AudioModality(AudioModalityConfig(representation=AudioRepresentation.MEL_SPECTROGRAM), rngs=nnx.Rngs(0))
assert batch["log_mel"].shape[1:] == mels.output_shape

model = AudioDiffusionModel(create_audio_diffusion_config(AudioModalityConfig(), unet_channels=32), rngs=nnx.Rngs(0))
optimizer = nnx.Optimizer(model, optax.adam(1e-3), wrt=nnx.Param)


@nnx.jit
def train_step(model, optimizer, audio):
    loss, gradients = nnx.value_and_grad(lambda model: model.loss_fn(audio)["total_loss"])(model)
    optimizer.update(model, gradients)
    return loss


loss = train_step(model, optimizer, batch["audio"])
print(f"diffusion loss {loss:.3f}")
assert jnp.isfinite(loss)
