// Decides whether a folder's audio is in its containers, and says what that leaves unread.

import { join } from "node:path";
import { statIfPresent } from "../../core/paths.js";
import type { FolderTree } from "../folder-tree.js";
import { countedAndNamed } from "../layouts/names.js";
import { isContainerName, isParquetName } from "./names.js";

const LIST_OF_RECORDINGS = /(?:wav\.scp|(?:cuts|recordings)[^/]*\.jsonl(?:\.gz)?)$/;
const TABLE = /(?:\.(?:[ct]sv|jsonl)(?:\.gz)?|(?:^|\/)transcripts?\.txt)$/i;
/** An archive of the recordings beside it is at most about their size. */
const MAX_COPY_RATIO = 2;

/** A downloaded repository has its audio in containers. Beside recordings or a list of them, they are likely copies. */
export function containersIn(tree: FolderTree, warn: (message: string) => void): [name: string, path: string][] {
  const { files, others, otherPaths, written } = tree;
  const containers = [...otherPaths].filter(([name]) => isContainerName(name));
  const [first] = containers;
  if (!first || others.some((name) => LIST_OF_RECORDINGS.test(name))) return [];
  if (files.length > 0) {
    const packedBytes = containers.reduce((sum, [, path]) => sum + (statIfPresent(path)?.size ?? 0), 0);
    if (packedBytes > MAX_COPY_RATIO * files.reduce((sum, { sizeInBytes }) => sum + sizeInBytes, 0)) {
      const names = containers.map(([name]) => name).sort();
      const glob = join(written, `**/*${/\.(?:tar\.gz|\w+)$/i.exec(first[0])?.[0]}`);
      warn(
        `${written} has recordings, and so ${countedAndNamed(names, "container", "will not be read")}. ` +
          `If the audio is in those, name them, as in "${glob}".`,
      );
    }
    return [];
  }
  const tables = others.filter((name) => TABLE.test(name));
  if (tables.length > 0 && !containers.every(([name]) => isParquetName(name))) {
    warn(
      `${written}: ${countedAndNamed(tables, "table", "beside the archives will not be read")}. ` +
        "To use a table's columns, unpack the archives and name it as the input.",
    );
  }
  return containers;
}
