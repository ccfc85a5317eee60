import { dropAhead, fetchAhead } from "../bytes/ahead.js";
import type { Member } from "../bytes/member.js";
import type { ByteSource } from "../bytes/source.js";
import { AttemptError } from "../core/errors.js";
import { statOrReason, versionOf } from "../core/paths.js";
import type { Stored } from "./source.js";

const fetched = new WeakMap<Stored, Promise<ByteSource>>();
let parquet: typeof import("../bytes/parquet/rows.js") | undefined;
let archives: typeof import("../bytes/unpack.js") | undefined;

/** Whether it takes more than a read to look at a recording's header. */
export const isPacked = ({ member }: Stored): boolean => member !== undefined && member.kind !== "range";

export function changedWhileRunning(): AttemptError {
  return new AttemptError("it changed while the job ran. Run the command again once it is complete");
}

async function memberBytes(member: Member): Promise<ByteSource> {
  const { path, version } = member.container;
  // In another archive, the same place may hold another recording.
  const stats = statOrReason(path);
  if (typeof stats !== "string" && versionOf(stats) !== version) throw changedWhileRunning();
  if (member.kind === "range") return { kind: "range", path, start: member.start, length: member.length };
  if (member.kind === "parquet") {
    parquet ??= await import("../bytes/parquet/rows.js");
    return parquet.parquetRow(member);
  }
  archives ??= await import("../bytes/unpack.js");
  return archives.unpack(member);
}

/** The one way to a recording's bytes, be it a file or a member of a container. */
export function bytesOf(stored: Stored): Promise<ByteSource> {
  const { path, member } = stored;
  return fetched.get(stored) ?? (member ? memberBytes(member) : Promise.resolve({ kind: "file", path }));
}

/** Starts to read a recording, or its first `maxBytes`, for `bytesOf` to give until it is forgotten. */
export function startFetching(stored: Stored, maxBytes: number): void {
  const bytes = bytesOf(stored).then((source) => fetchAhead(source, maxBytes));
  // A fault is thrown when the recording's turn comes.
  bytes.catch(() => {});
  fetched.set(stored, bytes);
}

/** No reader of it may be open. */
export function forgetFetched(stored: Stored): void {
  fetched.get(stored)?.then(dropAhead, () => {});
  fetched.delete(stored);
}
