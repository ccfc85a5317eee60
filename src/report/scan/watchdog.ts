import { Pulse } from "../../pipeline/task.js";

/** Aborts when a worker is found inside the same call to a decoder one timeout after the last look. */
export class Watchdog {
  readonly pulse = new Pulse();
  readonly signal: AbortSignal;
  readonly stop: () => void;

  constructor(timeoutSeconds: number) {
    const controller = new AbortController();
    let seen = 0;
    const look = (): void => {
      if (this.pulse.beats === seen && seen % 2 !== 0) controller.abort();
      seen = this.pulse.beats;
    };
    const timer = setInterval(look, Math.min(1000 * timeoutSeconds, 2 ** 31 - 1));
    this.signal = controller.signal;
    this.stop = () => clearInterval(timer);
  }
}
