// Us against the peers on one job.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { floor, ours, peer } from "./contestants.mjs";
import { contestantTable, ratioRow } from "./report.mjs";

const REPEAT_WITHIN = 1.5;
const STOP_AT = 4;
const warmed = new Set();

/** A first start reads libraries from disk and fills Numba's cache, which must not count against a peer. */
function warmUp(session, name, task) {
  if (!warmed.has(name)) peer(session, name, { ...task, clips: 2 }).measure(session);
  warmed.add(name);
}

/** For the job whose output lies in the session's folder. */
function floorOf(session, task, { clips }) {
  const shards = readdirSync(session.out).filter((name) => name.endsWith(".npy"));
  const bytes = shards.reduce((sum, name) => sum + statSync(join(session.out, name)).size, 0);
  return floor(session, { ...task, clips, clipValues: Math.floor(bytes / clips / 4) });
}

/** With `everyRatio`, the peers do different work, so none is stopped and each gets a ratio. */
export function race(session, { args, task, peers, rule, everyRatio = false, withFloor = false }) {
  const us = ours(session, args);
  const rivals = peers.filter((name) => session.peers.includes(name)).map((name) => peer(session, name, task));
  const finished = () =>
    rivals.filter(({ runs, stopped }) => runs.length > 0 && !stopped).sort((a, b) => a.seconds - b.seconds);

  const { summary } = us.run(session);
  us.keepSample(session);
  const floors = withFloor ? [floorOf(session, task, summary)] : [];
  floors[0]?.run(session);
  for (const rival of rivals) {
    warmUp(session, rival.name, task);
    const limitSeconds = session.cutoff && !everyRatio ? STOP_AT * (finished()[0]?.seconds ?? 0) : 0;
    if (!rival.run(session, limitSeconds).stopped) rival.checkAgainstSample(session, rule);
  }
  const close = finished().filter((rival, _, [fastest]) =>
    everyRatio ? rival.seconds <= STOP_AT * fastest.seconds : rival.seconds <= REPEAT_WITHIN * fastest.seconds,
  );
  for (let round = 1; round < session.runs; round++)
    for (const contestant of [us, ...floors, ...close]) contestant.run(session);

  const compared = finished().slice(0, everyRatio ? undefined : 1);
  return {
    raw: [us, ...floors, ...rivals],
    table: contestantTable([us, ...floors, ...rivals], `>${STOP_AT}× the fastest peer`),
    rows: compared.flatMap((rival) => [
      ratioRow(`speed against ${rival.name}`, rival, us),
      ...floors.map((least) => ratioRow(`speed of the floor against ${rival.name}`, rival, least)),
    ]),
  };
}
