import type { Series } from './series.js';

export interface TimedEvent {
  time: number;
  kind: string;
  name: string;
  ms: number;
  /** Zero for anything but a request. */
  status: number;
  bytes: number;
  memoryChange: number;
}

const FIELDS = 5;

/** The latest events, at 48 bytes each. Adding one allocates nothing. */
export class Ring {
  readonly #numbers: Float64Array;
  readonly #series: Series[] = [];
  #next = 0;

  constructor(private readonly size: number) {
    this.#numbers = new Float64Array(size * FIELDS);
  }

  add(series: Series, time: number, ms: number, status: number, bytes: number, memoryChange: number): void {
    const at = this.#next * FIELDS;
    const numbers = this.#numbers;
    numbers[at] = time;
    numbers[at + 1] = ms;
    numbers[at + 2] = status;
    numbers[at + 3] = bytes;
    numbers[at + 4] = memoryChange;
    this.#series[this.#next] = series;
    this.#next = this.#next + 1 === this.size ? 0 : this.#next + 1;
  }

  /** Oldest first. */
  events(): TimedEvent[] {
    const events = this.#series.map(({ kind, name }, index) => {
      const [time = 0, ms = 0, status = 0, bytes = 0, memoryChange = 0] = this.#numbers.subarray(index * FIELDS);
      return { time, kind, name, ms, status, bytes, memoryChange };
    });
    return [...events.slice(this.#next), ...events.slice(0, this.#next)];
  }
}
