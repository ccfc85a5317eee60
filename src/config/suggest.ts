import { distance } from "fastest-levenshtein";

/** What other tools call our settings, where spelling alone would not lead to them. */
const OTHER_NAMES: Record<string, string> = {
  sr: "sample_rate",
  fs: "sample_rate",
  num_mels: "n_mels",
  num_mel_bins: "n_mels",
  mel_bins: "n_mels",
  num_ceps: "n_mfcc",
  fft_size: "n_fft",
  filter_length: "n_fft",
  window: "window_type",
  window_size: "win_length",
  window_length: "win_length",
  frame_length: "win_length",
  mel_fmin: "f_min",
  mel_fmax: "f_max",
  top_db: "log_range",
  power: "mel_exponent",
  probability: "p",
  prob: "p",
  out: "dir",
};

function sharedPrefix(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** The known name that the user most likely meant, if any is near. */
export function nearestName(written: string, known: readonly string[]): string | undefined {
  const name = written.toLowerCase().replaceAll("-", "_");
  const synonym = known.find((candidate) => candidate === OTHER_NAMES[name]);
  if (synonym) return synonym;
  const [closest] = known.toSorted((a, b) => distance(name, a) - distance(name, b));
  if (closest && distance(name, closest) <= Math.max(1, Math.round(name.length / 4))) return closest;
  const [longest] = known.toSorted((a, b) => sharedPrefix(name, b) - sharedPrefix(name, a));
  if (longest && sharedPrefix(name, longest) >= 4) return longest;
  return known.find(
    (candidate) => name.length >= 4 && candidate.length >= 4 && (candidate.includes(name) || name.includes(candidate)),
  );
}
