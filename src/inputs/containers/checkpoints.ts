import { closeSync, openSync, writeFileSync } from "node:fs";
import { copyInto } from "../../bytes/copy.js";
import { HISTORY_BYTES, packHistory } from "../../bytes/deflate/history.js";
import type { BlockStart, Inflater } from "../../bytes/deflate/inflater.js";
import type { Checkpoint } from "../../bytes/member.js";
import { codeOf, InputError } from "../../core/errors.js";

/** More than the history, so that all uses of one checkpoint's are known by the next. */
const MIN_GAP_BYTES = 2 * HISTORY_BYTES;
/** So the temporary file is at most this many times smaller than what the archive unpacks to. */
const GAP_FOR_SAVED_BYTE = 16;

/** Notes a place shortly before each member of a gzip file, from which a worker can inflate it in any order. */
export class Checkpoints {
  private readonly history = Buffer.alloc(HISTORY_BYTES);
  private latest: Checkpoint | undefined;
  private state: "unused" | "used" | "saved" = "unused";
  private dueAt = 0;
  private descriptor: number | undefined;
  private savedBytes = 0;

  constructor(
    private readonly inflater: Inflater,
    private readonly path: string,
  ) {
    inflater.onBlock = (start) => this.consider(start);
  }

  /** For a member that starts at the inflater's position. It can be used after `save`. */
  here(): Checkpoint {
    if (this.state === "unused") this.state = "used";
    return this.latest as Checkpoint;
  }

  save(): void {
    if (this.state !== "used") return;
    const checkpoint = this.latest as Checkpoint;
    const packed = packHistory(this.history, this.inflater.usedHistory);
    try {
      this.descriptor ??= openSync(this.path, "wx");
      writeFileSync(this.descriptor, packed);
    } catch (error) {
      throw new InputError(`its index cannot be saved (${codeOf(error)}). Point TMPDIR at a folder with room`);
    }
    [checkpoint.savedStart, checkpoint.savedLength] = [this.savedBytes, packed.length];
    this.savedBytes += packed.length;
    this.dueAt = checkpoint.position + GAP_FOR_SAVED_BYTE * packed.length;
    this.state = "saved";
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private consider({ bit, position, history }: BlockStart): void {
    if (position < this.dueAt) return;
    this.save();
    if (position < this.dueAt) return;
    copyInto(this.history, history, HISTORY_BYTES - history.length);
    this.inflater.watchHistory();
    this.latest = { bit, position, savedIn: this.path, savedStart: 0, savedLength: 0 };
    [this.state, this.dueAt] = ["unused", position + MIN_GAP_BYTES];
  }
}
