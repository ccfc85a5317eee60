import { Scratch } from "../../kernels/heap.js";
import { type BandLayouts, type Bands, LINES } from "./bands.js";
import { mp3Kernels } from "./kernels.js";

export const SHORT_BLOCKS = 2;
const MAX_BANDS = 39;

/** One channel of the granule that was last read. */
export class Granule {
  readonly lines = new Scratch().floats(LINES);
  readonly factors = new Scratch().bytes(MAX_BANDS);
  /** The lines from here on are zero. */
  count = 0;
  blockType = 0;
  /** The two lowest subbands have normal blocks, whatever `blockType` says. */
  isMixed = false;
  /** Below 32 kHz, 1 doubles the steps between positions of intensity stereo. */
  intensityScale = 0;
  private readonly facts = new Scratch().ints(4);

  /** `index` counts by granule, then by channel, in the frame that was last begun. */
  read(index: number, isIntensity: boolean): void {
    const { lines, factors, facts } = this;
    mp3Kernels.readGranule(index, isIntensity, lines.byteOffset, factors.byteOffset, facts.byteOffset);
    this.count = facts[0] as number;
    this.blockType = facts[1] as number;
    this.isMixed = facts[2] === 1;
    this.intensityScale = facts[3] as number;
  }

  bandsIn(layouts: BandLayouts): Bands {
    if (this.blockType !== SHORT_BLOCKS) return layouts.long;
    return this.isMixed ? layouts.mixed : layouts.short;
  }
}
