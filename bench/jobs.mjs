// Every job, at scale 1. Peers are listed with the likely fastest first, because its time limits the others'.
import { stereo } from "./channels.mjs";
import * as containers from "./containers.mjs";
import * as contrasts from "./contrasts.mjs";
import { prepareCorpus, scaledCount } from "./corpora.mjs";
import { gpuSide } from "./gpu-side.mjs";
import { measuresCost } from "./measures.mjs";
import { parquet } from "./parquet.mjs";
import { pitch } from "./pitch.mjs";
import { race } from "./race.mjs";
import { figureRow } from "./report.mjs";
import * as segment from "./segment.mjs";
import { serialShare } from "./serial-share.mjs";
import { stages } from "./stages.mjs";
import { toFlac } from "./to-flac.mjs";

const MEL_PEERS = ["scipy", "torchaudio", "librosa", "audioflux", "kaldi-native-fbank"];
const SAME_VALUES = { values: 5e-3 };
/** Resamplers can differ above 90 % of the Nyquist frequency: in the top four mels, and where a clip's ends cut them off. */
const SAME_PASS_BAND = { values: 0.02, bins: 76, edgeFrames: 2 };

function featurize({
  corpus,
  task = "log_mel",
  flags = [],
  peers = MEL_PEERS,
  rule = SAME_VALUES,
  withMemory = false,
}) {
  return (session) => {
    const spec = prepareCorpus(corpus, session);
    const args = ["featurize", spec.input, "--duration", spec.seconds, ...flags];
    const result = race(session, { args, task: { ...spec, task }, peers, rule, withFloor: true });
    const [us] = result.raw;
    if (withMemory) result.rows.push(figureRow("peak memory", us.peakBytes / 1e6, " MB"));
    return result;
  };
}

function defaultChain(session) {
  const spec = prepareCorpus({ files: 720 }, session);
  return race(session, {
    args: ["augment", spec.input, "--duration", spec.seconds],
    task: { ...spec, task: "chain" },
    peers: ["soxr-chain", "audiomentations"],
    rule: { levelDb: 2 },
    everyRatio: true,
    withFloor: true,
  });
}

function effects(session) {
  const spec = prepareCorpus({ files: 360 }, session);
  const rooms = prepareCorpus({ content: "room", files: 20, seconds: 0.5, fixed: true }, session).input;
  const noises = prepareCorpus({ content: "babble", files: 20, seconds: 30, fixed: true }, session).input;
  const steps = [
    { type: "pitch_shift", semitones: [-4, 4] },
    { type: "reverb", path: rooms },
    { type: "add_background_noise", path: noises, snr_db: [5, 20] },
    // The two reverbs leave different levels.
    { type: "normalize" },
  ];
  return race(session, {
    args: ["augment", spec.input, "--duration", spec.seconds, "--set", `augment.steps=${JSON.stringify(steps)}`],
    task: { ...spec, task: "effects", rooms, noises },
    peers: ["audiomentations", "audiomentations-librosa"],
    rule: { levelDb: 2 },
  });
}

function synth(session) {
  const clips = scaledCount(18_000, session.scale);
  const args = ["synth", "--n-samples", clips];
  return race(session, {
    args,
    task: { clips, seconds: 1 },
    peers: ["numpy", "numpy-durable"],
    rule: { levelDb: 0.1 },
    everyRatio: true,
    withFloor: true,
  });
}

export const JOBS = {
  wav: {
    title: "10 h of 16 kHz WAV in 10 s files → 80 log-mels",
    run: featurize({ corpus: { files: 3600 }, withMemory: true }),
  },
  flac: {
    title: "10 h of 16 kHz FLAC in 10 s files → 80 log-mels",
    run: featurize({ corpus: { files: 3600, format: "flac" } }),
  },
  resample: {
    title: "5 h of 44.1 kHz stereo WAV → 16 kHz → log-mels",
    run: featurize({ corpus: { files: 1800, rate: 44_100, channels: 2 }, rule: SAME_PASS_BAND }),
  },
  whisper: {
    title: "10 h in 30 s files → `whisper`",
    run: featurize({
      corpus: { files: 1200, seconds: 30 },
      task: "whisper",
      flags: ["--preset", "whisper"],
      peers: ["scipy", "torchaudio", "librosa", "lhotse", "kaldi-native-fbank"],
    }),
  },
  kaldi: {
    title: "10 h in 10 s files → `kaldi`",
    run: featurize({
      corpus: { files: 3600 },
      task: "kaldi",
      flags: ["--preset", "kaldi"],
      peers: ["scipy", "lhotse", "torchaudio", "kaldi-native-fbank"],
    }),
  },
  mp3: {
    title: "2 h of 48 kHz MP3 → 16 kHz → log-mels",
    run: featurize({ corpus: { files: 720, rate: 48_000, format: "mp3" }, rule: SAME_PASS_BAND }),
  },
  mfcc: {
    title: "100,000 files of 1 s → MFCC",
    run: featurize({ corpus: { files: 100_000, seconds: 1 }, task: "mfcc", flags: ["--types", "mfcc"] }),
  },
  parquet: { title: "10 h of WAV → 80 log-mels, as Parquet", run: parquet },
  chain: { title: "2 h → shift, noise, gain, stretch", run: defaultChain },
  effects: { title: "1 h → pitch shift, reverb, background noise", run: effects },
  stereo: { title: "5 h of stereo WAV → 80 log-mels of each channel, against mono", run: stereo },
  synth: { title: "18,000 synthetic clips of 1 s", run: synth },
  f0: { title: "2 h of WAV → `f0`", run: pitch },
  "to-flac": { title: "10 h of 16 kHz WAV → FLAC", run: toFlac },
  "gpu-side": { title: "5 h of WAV → 80 log-mels, on a device that takes no time", run: gpuSide },
  measures: { title: "10 h of WAV → log-mels, with `energy` segments and all measures", run: measuresCost },
  start: { title: "One 10 s file, from start to exit", run: contrasts.startUp },
  "workers-shard": { title: "2 workers on one shard of 4.4 h", run: contrasts.workersOnOneShard },
  "workers-file": { title: "2 workers on one 10 h file", run: contrasts.workersOnOneFile },
  long: { title: "One 10 h recording in 30 s clips", run: contrasts.longRecording },
  silero: { title: "4 h in 5 min files → cut by Silero VAD", run: segment.silero },
  "segment-long": { title: "One 10 h recording, cut at its pauses", run: segment.longRecording },
  million: { title: "1,000,000 files of 0.1 s → MFCC", run: contrasts.manyFiles },
  serial: { title: "100 h of WAV → 80 log-mels", run: serialShare },
  containers: { title: "10 h of FLAC in tar, zip and Parquet → 80 log-mels", run: containers.inPlace },
  "tar-gz": { title: "10 h of FLAC in tar.gz → 80 log-mels", run: containers.gzipped },
  "containers-tenfold": { title: "100 h of FLAC in tar.gz and Parquet → MFCC", run: containers.tenfold },
  "parquet-scipy": { title: "10 h of FLAC in Parquet → `whisper`", run: containers.parquetAgainstScipy },
  "parquet-datasets": { title: "5 h of FLAC in Parquet → `whisper`", run: containers.parquetAgainstDatasets },
  "slow-storage": { title: "10 h of FLAC, with 5 ms added to each open and read", run: containers.slowStorage },
  stages: { title: "Each stage in one thread", run: stages },
  device: { title: "10 h of WAV → 80 log-mels, with --device", run: contrasts.onDevice },
};
