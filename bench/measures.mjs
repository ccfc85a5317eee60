// What cutting at pauses and measuring add to a job.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ours } from "./contestants.mjs";
import { prepareCorpus } from "./corpora.mjs";
import { ROOT } from "./programs.mjs";
import { contestantTable, ratioRow } from "./report.mjs";

const ALL = JSON.parse(readFileSync(join(ROOT, "config.schema.json"), "utf8")).properties.measures.items.enum;
const MEASURES = ["--set", `measures=${JSON.stringify(ALL)}`];
/** A cut that drops sound would save the features' work, and flatter the ratio. */
const LEAST_KEPT = 0.9;

export function measuresCost(session) {
  const args = ["featurize", prepareCorpus({ files: 3600 }, session).input];
  const contestants = [
    ours(session, args, { name: "log-mels" }),
    ours(session, [...args, ...MEASURES], { name: "with all measures" }),
    ours(session, [...args, ...MEASURES, "--set", "segment.method=energy"], { name: "with `energy` and all measures" }),
  ];
  for (let round = 0; round < session.runs; round++) {
    const [whole, ...others] = contestants.map((contestant) => contestant.run(session).summary.audio_seconds);
    if (others.some((seconds) => seconds < LEAST_KEPT * whole))
      throw new Error(`a run kept ${Math.min(...others)} s of ${whole} s, so its time says nothing`);
  }
  const [plain, ...others] = contestants;
  const rows = others.map((other) => ratioRow(`time ${other.name}, over that without`, other, plain));
  return { raw: contestants, table: contestantTable(contestants), rows };
}
