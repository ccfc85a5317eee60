"""Makes each example's dataset in a temporary folder, and runs the example on it. Stops at the first failure."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent
RECORDINGS = EXAMPLES.parent / "fixtures" / "recordings"
CLI = EXAMPLES.parent / "bin" / "artifex-audio.js"


def run(*command, **options):
    result = subprocess.run(command, text=True, **options)
    if result.returncode != 0:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return result.stdout


def make(out, *arguments, piped=None):
    """Runs the CLI and returns the folder that it prints. `piped` is its standard input."""
    return run("node", CLI, *arguments, "-o", out, "--quiet", input=piped, stdout=subprocess.PIPE).strip()


def make_tones(work, name, seed):
    options = ["-c", EXAMPLES / "tones.yaml", "--seed", str(seed)]
    clean = make(work / f"{name}-clean", "synth", *options)
    noisy = make(work / f"{name}-noisy", "augment", "-", *options, piped=clean)
    return make(work / name, "featurize", "-", *options, piped=noisy)


def example(name, *arguments):
    print(f"\n{name}", flush=True)
    run("node" if name.endswith(".mjs") else sys.executable, EXAMPLES / name, *arguments)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    spoken = [RECORDINGS / "speech" / "hello.wav", RECORDINGS / "speech" / "weather.flac"]
    parser.add_argument("--speech", nargs="+", default=spoken, metavar="FILE", help="English recordings for Whisper")
    speech = parser.parse_args().speech
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        own_lengths = make(work / "own", "featurize", RECORDINGS)
        fixed = make(work / "fixed", "featurize", RECORDINGS, "--duration", "2", "--types", "waveform,log_mel")
        example("read_numpy.py", own_lengths)
        example("read-node.mjs", own_lengths)
        example("torch_loader.py", own_lengths)
        example("torch_loader.py", fixed)
        example("jax_datarax.py", fixed)
        example("whisper_transcribe.py", make(work / "whisper", "featurize", *speech, "--preset", "whisper"), *speech)
        example("train_classifier.py", make_tones(work, "train", seed=1), make_tones(work, "test", seed=2))


if __name__ == "__main__":
    main()
