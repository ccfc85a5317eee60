import type { HeaderData } from "tar/header";
import { Pax } from "tar/pax";
import { CutShortError } from "../../bytes/deflate/bit-input.js";
import { hasAudioExtension, looksLikeAudio, SNIFF_BYTES } from "../../codecs/sniff.js";
import { InputError } from "../../core/errors.js";
import { checkMemberCount, IS_A_LINK, Listing, mayBeAudio, type OpenedContainer } from "./listing.js";
import { headerOf, type TarHeader } from "./tar-header.js";
import type { TarStream } from "./tar-streams.js";

const BLOCK_BYTES = 512;
const MAX_EXTENSION_BYTES = 2 ** 20;
/** Transcripts are kept as they go by, since a gzip file is slow to give thousands of them out of order. */
const KEPT_BYTES = { each: 2 ** 16, all: 2 ** 26 };
const SKIP_STEP_BYTES = 2 ** 26;
const FILE_TYPES = new Set(["File", "OldFile", "ContiguousFile"]);
const EXTENSION_TYPES = new Set(["ExtendedHeader", "OldExtendedHeader", "NextFileHasLongPath"]);

function damagedAt(position: number): InputError {
  return new InputError(
    position === 0
      ? "it is not a tar archive. Check that the download is not an error page"
      : `it is damaged: there is no valid header at byte ${position}. Download it again`,
  );
}

class TarLister {
  readonly listing = new Listing();
  private extension: HeaderData = {};
  private isSparse = false;
  private keptBytes = 0;

  constructor(
    private readonly stream: TarStream,
    private readonly file: OpenedContainer,
  ) {}

  async run(): Promise<void> {
    const { stream, file } = this;
    let hasEnded = false;
    for (let count = 1; ; count++) {
      const start = stream.position;
      const block = stream.read(BLOCK_BYTES);
      if (block.length < BLOCK_BYTES) {
        if (hasEnded || (block.length === 0 && start > 0)) break;
        throw new CutShortError();
      }
      const header = headerOf(block, this.extension);
      if (!header && hasEnded) break;
      if (!header) throw damagedAt(start);
      // Reading goes on after the end, because `cat` joins shards so.
      hasEnded = header.nullBlock;
      checkMemberCount(count / 2);
      const size = hasEnded ? 0 : (header.size ?? 0);
      const end = stream.position + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
      if (!hasEnded) this.take(header, size, start);
      do {
        stream.skipTo(Math.min(end, stream.position + SKIP_STEP_BYTES));
        const pause = file.advance(stream.packedPosition);
        if (pause) await pause;
      } while (stream.position < end);
    }
    stream.finish();
    if (hasEnded) return;
    // To go on would remove the finished clips of the members that are missing.
    if (!stream.hasChecksum) {
      throw new InputError(
        "it is cut short: it has no end mark. Download it again, or if it is whole, append 1,024 zero bytes to it",
      );
    }
    file.warn("it has no end mark, so its writer may have stopped early. Check that it holds all its members");
  }

  private take({ type, path = "" }: TarHeader, size: number, start: number): void {
    if (EXTENSION_TYPES.has(type)) {
      if (size > MAX_EXTENSION_BYTES) throw damagedAt(start);
      const text = this.stream.read(size).toString();
      if (type === "NextFileHasLongPath") this.extension = { ...this.extension, path: text.replace(/\0.*/s, "") };
      else this.extension = Pax.parse(text, this.extension);
      this.isSparse ||= text.includes(" GNU.sparse.");
      return;
    }
    if (type === "NextFileHasLongLinkpath" || type === "GlobalExtendedHeader") return;
    const name = this.extension.path ?? path;
    if (type === "Directory") this.listing.hasFolders = true;
    else if (type === "Link" || type === "SymbolicLink") this.listing.passOver(name, IS_A_LINK);
    else if (this.isSparse || type === "SparseFile")
      this.listing.passOver(name, "it is stored sparse. Unpack it first");
    else if (FILE_TYPES.has(type)) this.addFile(name, size);
    else this.listing.passOver(name, "not a regular file");
    [this.extension, this.isSparse] = [{}, false];
  }

  private addFile(name: string, size: number): void {
    const { stream, listing } = this;
    const member = stream.memberHere(size);
    checkMemberCount(listing.entries.size + 1);
    if (hasAudioExtension(name)) {
      listing.add(name, { member, isAudio: true });
      return;
    }
    const keeps = size <= KEPT_BYTES.each && this.keptBytes + size <= KEPT_BYTES.all;
    const head = stream.read(keeps ? size : Math.min(size, SNIFF_BYTES));
    const isAudio = mayBeAudio(name) && looksLikeAudio(head.subarray(0, SNIFF_BYTES));
    const bytes = keeps && !isAudio ? Buffer.from(head) : undefined;
    this.keptBytes += bytes?.length ?? 0;
    listing.add(name, { member, isAudio, bytes });
  }
}

export async function listTar(stream: TarStream, file: OpenedContainer): Promise<Listing> {
  try {
    const lister = new TarLister(stream, file);
    await lister.run();
    return lister.listing;
  } finally {
    stream.close();
  }
}
