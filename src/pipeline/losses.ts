// A rerun follows its inputs, so inputs that have moved or are not mounted would take their finished clips with them.
import type { ClipInfo } from "../dataset/format.js";
import type { DatasetStore } from "../dataset/store.js";
import { UsageError } from "../errors.js";
import { counted, formatCount } from "../text/quantities.js";
import type { RunOptions } from "./options.js";
import type { Plan } from "./plan.js";

/** Losing fewer clips than this is an edit of the corpus, unless they are all that there is. */
const MANY_CLIPS = 100;

/** The finished clips whose source the plan no longer has. Only shards that would change can hold any. */
function lostClips(store: DatasetStore, plan: Plan): { lost: number; total: number; example: string } {
  const fingerprints = new Map(plan.shards.map(({ name, fingerprint }) => [name, fingerprint]));
  const tally = { lost: 0, total: 0, example: "" };
  let planned: Set<string> | undefined;
  for (const name of store.recordedShards()) {
    const record = store.readRecord(name);
    tally.total += record?.clips ?? 0;
    if (!record?.clips || record.fingerprint === fingerprints.get(name)) continue;
    planned ??= new Set(plan.shards.flatMap(({ sources }) => sources.map(({ source }) => source)));
    for (const line of Buffer.from(record.rows).toString().trimEnd().split("\n")) {
      const { source } = JSON.parse(line) as ClipInfo;
      if (planned.has(source)) continue;
      tally.lost++;
      tally.example ||= source;
    }
  }
  return tally;
}

/** Refuses a run that would remove most of a dataset, or a repair that would remove any of it, and warns of less. */
export function checkLosses(store: DatasetStore, plan: Plan, { repair, onWarning }: RunOptions): void {
  const { lost, total, example } = lostClips(store, plan);
  if (lost === 0) return;
  const fact = `the inputs of ${formatCount(lost)} of the ${counted(total, "clip")} in ${store.dir} are gone, such as ${example}`;
  if (repair || lost === total || (lost >= MANY_CLIPS && 2 * lost > total)) {
    throw new UsageError(`${fact}. Bring them back, give -o another folder, or start afresh with --overwrite`);
  }
  onWarning?.(`${fact}, so those clips are removed`);
}
