// What a pass over an archive finds, and the limits on it.

import { posix } from "node:path";
import type { ArchiveMember, Container } from "../../bytes/member.js";
import { hasAudioExtension } from "../../codecs/sniff.js";
import { InputError } from "../../core/errors.js";
import { LIMITS } from "../../core/limits.js";
import { formatBytes, formatCount } from "../../core/text/quantities.js";

export interface Entry {
  member: ArchiveMember;
  isAudio: boolean;
  /** Its content, where that was kept as it went by. */
  bytes?: Uint8Array;
}

export interface OpenedContainer {
  container: Container;
  size: number;
  tempDir(): string;
  warn(message: string): void;
  isAborted(): boolean;
  /** Tells how much has been read. Awaiting it lets signals in. */
  advance(bytesRead: number): Promise<void> | undefined;
}

/** As tar would unpack it: below the root, however it is written. It is only ever a name, and no path on disk. */
function tidyName(name: string): string {
  return /(?:^|\/)\.{0,2}(?:\/|$)/.test(name) ? posix.normalize(`/${name}`).replace(/^\/|\/$/g, "") : name;
}

const isHidden = (name: string): boolean => name === "" || /(?:^|\/)(?:\.|__MACOSX(?:\/|$))/.test(name);

/** Whether a file with this name is worth a look at its first bytes. */
export const mayBeAudio = (name: string): boolean =>
  !/\.(?:txt|jsonl?|[ct]sv|cls|lab|srt|vtt|textgrid|npy)$/i.test(name);

export function checkExpansion(packedBytes: number, bytes: number): void {
  const { freeExpansionBytes, maxExpansion } = LIMITS;
  if (bytes <= freeExpansionBytes + maxExpansion * packedBytes) return;
  throw new InputError(
    `${formatBytes(packedBytes)} of it expand to ${formatBytes(bytes)}, and the limit is ${maxExpansion} times. If you trust it, unpack it first`,
  );
}

export function checkMemberCount(count: number): void {
  if (count <= LIMITS.maxArchiveMembers) return;
  throw new InputError(
    `it has more than ${formatCount(LIMITS.maxArchiveMembers)} members. Divide it, or unpack it first`,
  );
}

export class Listing {
  readonly entries = new Map<string, Entry>();
  /** Recordings that cannot be used. */
  readonly unusable: { name: string; reason: string }[] = [];
  /** It has entries for folders, as an archive of a folder has and a shard has not. */
  hasFolders = false;
  passedOver = 0;

  add(written: string, entry: Entry): void {
    const name = tidyName(written);
    if (isHidden(name)) return;
    if (this.entries.get(name)?.isAudio) this.unusable.push({ name, reason: "a later member has the same name" });
    this.entries.set(name, entry);
  }

  passOver(written: string, reason: string): void {
    const name = tidyName(written);
    if (isHidden(name)) return;
    if (hasAudioExtension(name)) this.unusable.push({ name, reason });
    else this.passedOver++;
  }
}

export const IS_A_LINK = "it is a link, and links in an archive are not followed";

/** For one of our own shards, read without its dataset. */
export const trackLeftOut = (track: string): string =>
  `its track ${track} is left out. To keep it, name the dataset's folder in place of its shards`;
