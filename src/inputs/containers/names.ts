// What the names of containers say.

import { UsageError } from "../../core/errors.js";
import { LIMITS } from "../../core/limits.js";
import { formatCount } from "../../core/text/quantities.js";

const ARCHIVE = String.raw`\.(?:tar|tar\.gz|tgz|zip)`;
const EXTENSION = new RegExp(String.raw`(?:${ARCHIVE}|\.parquet)$`, "i");
const ARCHIVE_AND_PART = new RegExp(`^(.+?${ARCHIVE})/(.+?)/*$`, "i");
const FROM_ARCHIVE_ON = new RegExp(`${ARCHIVE}(?:/(.*))?$`, "i");
const ARCHIVE_IN_PATH = new RegExp(String.raw`${ARCHIVE}(?=$|[\\/])`, "i");

export const isContainerName = (name: string): boolean => EXTENSION.test(name);
export const isParquetName = (name: string): boolean => /\.parquet$/i.test(name);
export const withoutContainerExtension = (name: string): string => name.replace(EXTENSION, "");

/** An archive and what is named inside it, from a path with forward slashes. */
export function archiveAndPart(path: string): [archive: string | undefined, part: string] {
  const [, archive, part = ""] = ARCHIVE_AND_PART.exec(path) ?? [];
  return [archive, part];
}

/** What follows the archive in a path with forward slashes: "" for the archive itself, and null if it names none. */
export function pathInArchive(path: string): string | null {
  const found = FROM_ARCHIVE_ON.exec(path);
  return found && (found[1] ?? "");
}

/** A path in an archive as it would be had that been unpacked into a folder of its name. */
export const asUnpacked = (path: string): string => path.replace(ARCHIVE_IN_PATH, "");
export const isUnreadArchiveName = (name: string): boolean => /\.(?:tar\.(?:bz2|xz|zst)|tbz2?|txz|7z|rar)$/i.test(name);

/** The names that `shard-{000..127}.tar` stands for, as in a shell. */
export function expandRanges(pattern: string): string[] {
  const range = /\{(\d{1,9})\.\.(\d{1,9})\}/.exec(pattern);
  if (!range) return [pattern];
  const [whole, first = "", last = ""] = range;
  const width = /^0\d/.test(first) || /^0\d/.test(last) ? Math.max(first.length, last.length) : 0;
  const [low, count] = [Math.min(+first, +last), Math.abs(+last - +first) + 1];
  const endings = expandRanges(pattern.slice(range.index + whole.length));
  if (count * endings.length > LIMITS.maxRangeNames) {
    throw new UsageError(`${pattern} names more than ${formatCount(LIMITS.maxRangeNames)} files. Check its range.`);
  }
  const head = pattern.slice(0, range.index);
  return Array.from({ length: count }, (_, index) => head + `${low + index}`.padStart(width, "0")).flatMap((start) =>
    endings.map((ending) => start + ending),
  );
}

const SPLIT_WORD =
  /(?:^|[-._ \d])(train|training|validation|valid|val|dev|test|testing|evaluation|eval)(?:$|[-._ \d])/i;
const LONG_FORMS: Record<string, string> = { training: "train", testing: "test" };

/** The split that one name of a file or a folder holds. */
export function splitIn(name: string): string | undefined {
  const word = SPLIT_WORD.exec(name)?.[1]?.toLowerCase();
  return word && (LONG_FORMS[word] ?? word);
}

/** The split that a shard's name says, or else its folder's. The Hub's `NAME-00000-of-00008` may name any split. */
export function splitOfShard(file: string, folder: string): string | undefined {
  const onHub = /^([a-z]\w*)-\d{5}-of-\d{5}/i.exec(file)?.[1]?.toLowerCase();
  // A folder such as my-test-data is no split, though train.clean.100 is.
  const ofFolder = /^(?:partial-)?[a-z]+(?:$|\.)/i.test(folder) ? splitIn(folder) : undefined;
  const named = splitIn(withoutContainerExtension(file)) ?? ofFolder;
  return named ?? (/^(?:data|shard|part|audio|chunk)s?$/.test(onHub ?? "") ? undefined : onHub);
}
