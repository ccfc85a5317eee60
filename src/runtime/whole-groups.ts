// A group that one worker takes whole costs the main thread almost nothing. The others are shared, to end together.
import type { Config } from "../config/config.js";
import { isPacked } from "../inputs/bytes-of.js";
import { recordingsOf, type Source } from "../inputs/source.js";
import { type SourceGroup, totalWeight } from "./divide.js";

/** About as many workers as one thread can write and hash for. */
export const WORKERS_FOR_A_THREAD = 5;
/** How far past an even share a worker may go, for a group that is then written at less cost. */
const UNEVENNESS = 1.03;

/** Its recording would be decoded to disk before the group starts, where batches overlap that with their work. */
function needsSpool(source: Source): boolean {
  if (source.kind !== "file" || source.offsetSeconds === undefined) return false;
  return recordingsOf(source).some((file) => isPacked(file) || !/\.(?:wav|flac|aiff?)$/i.test(file.source));
}

/** The groups that can each go to one worker without making the job longer. */
export function wholeGroups<Group extends SourceGroup>(
  groups: readonly Group[],
  config: Config,
  workers: number,
): Group[] {
  const weights = groups.map((group) => totalWeight([group], config));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const loads = new Array<number>(workers).fill(0);
  let left = total;
  return groups.filter((group, index) => {
    const weight = weights[index] as number;
    const load = Math.min(...loads);
    const endsInTime = load + weight <= (UNEVENNESS * total) / workers;
    const beatsSharing = workers > WORKERS_FOR_A_THREAD && weight <= left / WORKERS_FOR_A_THREAD;
    if (!(endsInTime || beatsSharing) || group.sources.some(needsSpool)) return false;
    loads[loads.indexOf(load)] = load + weight;
    left -= weight;
    return true;
  });
}
