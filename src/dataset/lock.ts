// Keeps two runs from writing the same shards. A run writes a claim file, then looks at the others' claims; of two
// that race, at least one sees the other. It needs no file locks, which network file systems may lack.
import { randomBytes } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { utimes } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ArtifexError, codeOf } from "../errors.js";
import { readJson } from "./files.js";

export interface Part {
  index: number;
  count: number;
}

interface Claim {
  host: string;
  /** Where `pid` means something. Containers on one host have their own process numbers. */
  pidSpace: string;
  pid: number;
  started: string | null;
  part: Part | null;
}

const HEARTBEAT_MS = 2000;
/** A run on another machine is dead once its claim has not been touched for this long. */
const SILENT_MS = 30_000;
const ATTEMPTS = 4;
const CLAIM = /^(run-[0-9a-f]+)\.lock$/;

/** When a process started, in clock ticks, where Linux tells. A reused number has another; a zombie has ended. */
function startOf(pid: number): string | null {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "latin1")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? "ended" : (fields[19] ?? null);
  } catch {
    return null;
  }
}

function ownPidSpace(): string {
  try {
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "latin1").trim()} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return hostname();
  }
}

function isRunningHere({ pid, started }: Claim): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return false;
  }
  return (startOf(pid) ?? started) === started;
}

/** Watches the heartbeat rather than trusting its age alone, because clocks differ between machines. */
async function isBeating(path: string, ownClaim: string, signal: AbortSignal | undefined): Promise<boolean> {
  const touchedAt = (file: string): number | undefined => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const first = touchedAt(path);
  if (first === undefined || (touchedAt(ownClaim) ?? 0) - first > 10 * SILENT_MS) return false;
  for (let waited = 0; waited < SILENT_MS; waited += HEARTBEAT_MS / 2) {
    await setTimeout(HEARTBEAT_MS / 2, undefined, { signal });
    const now = touchedAt(path);
    if (now !== first) return now !== undefined;
  }
  return false;
}

function overlap(a: Part | null, b: Part | null): boolean {
  return a === null || b === null || a.count !== b.count || a.index === b.index;
}

export class FolderLock {
  /** This run's own folder for unfinished files. */
  readonly tempDir: string;
  private readonly claim: Claim;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(
    private readonly stateDir: string,
    part: Part | null,
  ) {
    this.tempDir = join(stateDir, `run-${randomBytes(8).toString("hex")}`);
    this.claim = { host: hostname(), pidSpace: ownPidSpace(), pid: process.pid, started: startOf(process.pid), part };
  }

  async acquire(warn: (message: string) => void, signal?: AbortSignal): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      this.stake();
      const rival = await this.findRival(warn, signal);
      if (!rival) return;
      this.release();
      if (attempt === ATTEMPTS) {
        throw new ArtifexError(
          `${join(this.stateDir, "..")} is being written by process ${rival.pid} on ${rival.host}. Wait for it to end, or choose another folder`,
        );
      }
      // Two runs that start together see each other, and both step back.
      await setTimeout(20 + 100 * Math.random(), undefined, { signal });
    }
  }

  release(): void {
    clearInterval(this.heartbeat);
    if (existsSync(this.stateDir)) this.remove(this.tempDir);
  }

  private stake(): void {
    const path = `${this.tempDir}.lock`;
    mkdirSync(this.stateDir, { recursive: true });
    writeFileSync(path, JSON.stringify(this.claim));
    mkdirSync(this.tempDir);
    this.heartbeat = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
  }

  private remove(tempDir: string): void {
    rmSync(tempDir, { recursive: true, force: true, maxRetries: 3 });
    rmSync(`${tempDir}.lock`, { force: true });
  }

  /** Also clears away what dead runs have left. */
  private async findRival(warn: (message: string) => void, signal: AbortSignal | undefined): Promise<Claim | null> {
    for (const entry of readdirSync(this.stateDir)) {
      const tempDir = join(this.stateDir, CLAIM.exec(entry)?.[1] ?? "");
      if (tempDir === this.stateDir || tempDir === this.tempDir) continue;
      const path = `${tempDir}.lock`;
      // An empty claim is being written, or its run died in the middle of that.
      const claim = readJson<Claim>(path) ?? (await setTimeout(200).then(() => readJson<Claim>(path)));
      if (claim && !overlap(claim.part, this.claim.part)) continue;
      const isLocal = claim?.pidSpace === this.claim.pidSpace;
      const mayLive = claim && (!isLocal || isRunningHere(claim));
      // Without a start time, a living process may only have been given the dead one's number.
      if (mayLive && isLocal && claim.started !== null) return claim;
      if (mayLive) {
        warn(
          `checking whether process ${claim.pid} on ${claim.host} still writes this folder, for up to ${SILENT_MS / 1000} s`,
        );
        if (await isBeating(path, `${this.tempDir}.lock`, signal)) return claim;
      }
      this.remove(tempDir);
    }
    return null;
  }
}
