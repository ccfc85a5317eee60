import { fetchAhead } from "../bytes/ahead.js";
import { type Allocator, BufferPool } from "../bytes/buffer-pool.js";
import type { Member } from "../bytes/member.js";
import type { ByteSource } from "../bytes/source.js";
import { AttemptError } from "../core/errors.js";
import { statOrReason, versionOf } from "../core/paths.js";
import type { Stored } from "./source.js";

const pool = new BufferPool(6);
const loans = new WeakMap<Stored, Loan>();
let parquet: typeof import("../bytes/parquet/rows.js") | undefined;
let archives: typeof import("../bytes/unpack.js") | undefined;

/** Whether it takes more than a read to look at a recording's header. */
export const isPacked = ({ member }: Stored): boolean => member !== undefined && member.kind !== "range";

export function changedWhileRunning(): AttemptError {
  return new AttemptError("it changed while the job ran. Run the command again once it is complete");
}

async function memberBytes(member: Member, borrow?: Allocator): Promise<ByteSource> {
  const { path, version } = member.container;
  // In another archive, the same place may hold another recording.
  const stats = statOrReason(path);
  if (typeof stats !== "string" && versionOf(stats) !== version) throw changedWhileRunning();
  if (member.kind === "range") return { kind: "range", path, start: member.start, length: member.length };
  if (member.kind === "parquet") {
    parquet ??= await import("../bytes/parquet/rows.js");
    return parquet.parquetRow(member, borrow);
  }
  archives ??= await import("../bytes/unpack.js");
  return archives.unpack(member, borrow);
}

function locate({ path, member }: Stored, borrow?: Allocator): Promise<ByteSource> {
  return member ? memberBytes(member, borrow) : Promise.resolve({ kind: "file", path });
}

/** The one way to a recording's bytes, be it a file or a member of a container. */
export function bytesOf(stored: Stored): Promise<ByteSource> {
  return loans.get(stored)?.bytes() ?? locate(stored);
}

/** While it lasts, `bytesOf` reads a recording only once, into memory that later recordings use again. */
export class Loan {
  private readonly borrowed: Buffer[] = [];
  private fetching: Promise<ByteSource> | undefined;

  constructor(private readonly stored: Stored) {
    loans.set(stored, this);
  }

  bytes(): Promise<ByteSource> {
    this.fetching ??= locate(this.stored, this.borrow);
    return this.fetching;
  }

  /** Starts to read the recording, or its first `maxBytes`. A fault is thrown when its turn comes. */
  startFetching(maxBytes: number): void {
    this.fetching = this.bytes().then((source) => fetchAhead(source, maxBytes, this.borrow));
    this.fetching.catch(() => {});
  }

  /** No reader of the recording may be open. */
  end(): void {
    loans.delete(this.stored);
    const giveBack = (): void => {
      for (const buffer of this.borrowed.splice(0)) pool.giveBack(buffer);
    };
    this.fetching?.then(giveBack, giveBack);
  }

  private readonly borrow: Allocator = (length) => {
    const buffer = pool.take(length);
    this.borrowed.push(buffer);
    return buffer;
  };
}
