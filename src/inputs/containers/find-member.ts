import { posix, resolve } from "node:path";
import { UsageError } from "../../core/errors.js";
import { forwardSlashes, isInside, NOT_FOUND, nameFrom } from "../../core/paths.js";
import { tidyPath } from "../locate.js";
import type { FileSource } from "../source.js";
import type { FileTree } from "../tree.js";
import { pathInArchive } from "./names.js";

/** `manifest.root` as a path below the tree's own. Like an input, it may leave out the archive's one top folder. */
export function rootIn(tree: FileTree, root: string): string {
  const path = resolve(tree.path, root);
  if (path === tree.path || isInside(tree.path, path)) return path;
  const folder = pathInArchive(forwardSlashes(path));
  if (folder !== null) return resolve(tree.path, folder);
  throw new UsageError(
    `manifest.root: ${root} is outside ${tree.written}, whose manifest names only its members. Write it as ${tree.written}/FOLDER.`,
  );
}

/**
 * The member that a manifest in an archive names, or the reason why there is none. It is never a file outside the archive.
 * `root` is where the manifest's paths start, as a path below the tree's own.
 */
export function findMember(tree: FileTree, root: string, written: string): FileSource | string {
  const folder = nameFrom(tree.path, root);
  const tidy = tidyPath(written);
  for (const spelling of [written, tidy, tidy.normalize("NFC"), tidy.normalize("NFD"), `clips/${tidy}`]) {
    const name = posix.join(folder, spelling);
    if (!tree.has(name)) continue;
    const found = tree.source(name);
    return typeof found === "string" ? found : { ...found, source: posix.relative(`/${folder}`, `/${name}`) };
  }
  return NOT_FOUND;
}
