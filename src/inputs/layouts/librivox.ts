// The tree that LibriSpeech and LibriTTS share: SUBSET/SPEAKER/CHAPTER/, with a list of transcripts in each chapter.
import { basename, join } from "node:path";
import type { Meta } from "../../core/json.js";
import { asUnpacked } from "../containers/names.js";
import type { Corpus } from "./corpus.js";
import { folderOf, splitWithin, stemOf } from "./names.js";
import { idAndRest, readGenders, Transcripts } from "./transcripts.js";

export interface ChapterFormat {
  list: RegExp;
  /** A recording's id, whose groups are the speaker and the chapter. */
  id: RegExp;
  /** From what follows the id on a line. */
  texts(rest: string): Meta;
}

function byFolder(names: readonly string[]): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const name of names) if (!folders.get(folderOf(name))?.push(name)) folders.set(folderOf(name), [name]);
  return folders;
}

export function readChapters(corpus: Corpus, format: ChapterFormat): void {
  const { tree } = corpus;
  const [audio, lists] = [byFolder(tree.audio), byFolder(tree.others.filter((name) => format.list.test(name)))];
  const genderOf = readGenders(corpus, /(?:^|\/)speakers\.txt$/i);
  // The input may be the subset itself, or one speaker of it.
  const root = tree.isArchive ? asUnpacked(tree.path) : tree.path;
  for (const folder of new Set([...audio.keys(), ...lists.keys()])) {
    const transcripts = new Transcripts(corpus);
    for (const list of lists.get(folder) ?? []) {
      for (const [line, place] of corpus.lines(list)) {
        const [id, rest] = idAndRest(line);
        transcripts.set(id, format.texts(rest), place);
      }
    }
    const subset = basename(join(root, folder, "..", ".."));
    const split = splitWithin(subset);
    let shared: Meta = {};
    for (const name of audio.get(folder) ?? []) {
      const [id = "", speaker, chapter] = format.id.exec(stemOf(name)) ?? [];
      if (!speaker || !chapter) continue;
      if (shared.speaker !== speaker || shared.chapter !== chapter)
        shared = { speaker, chapter, subset: split ? subset : null, ...genderOf(speaker) };
      corpus.add(name, Object.assign({}, transcripts.take(id) ?? format.texts(""), shared), split);
    }
    transcripts.finish(folder);
  }
}
