import { Ring, type TimedEvent } from './ring.js';
import { addDuration, emptySeries, type Series } from './series.js';

export const MAX_SERIES = 200;
const MAX_SLOW_QUERIES = 50;
export const MEMORY_STEP_MS = 10_000;
export const MEMORY_SPAN_MS = 15 * 60_000;

export interface SlowQuery {
  time: number;
  ms: number;
  sql: string;
}

/** What one worker has measured, as plain data. */
export interface Measured {
  since: number;
  series: Series[];
  statuses: [number, number][];
  cache: { hits: number; misses: number };
  slowQueries: SlowQuery[];
  memory: { time: number; rss: number }[];
  events: TimedEvent[];
}

/** Totals count every event; the ring keeps a sample of them. All of it is bounded, and lives in memory only. */
export class Measurements {
  readonly cache = { hits: 0, misses: 0 };
  readonly #since = Date.now();
  readonly #series = new Map<string, Series>();
  readonly #statuses = new Float64Array(600);
  readonly #ring: Ring;
  #slowQueries: SlowQuery[] = [];
  #memory: Measured['memory'] = [];
  /** The clock to the second, which spares each event a look at it. */
  #now = Date.now();

  constructor(
    bufferSize: number,
    private readonly sampleRate: number,
  ) {
    this.#ring = new Ring(bufferSize);
  }

  add(kind: string, name: string, ms: number, status = 0, bytes = 0, memoryChange = 0): void {
    const series = this.#series.get(name) ?? this.#startSeries(kind, name);
    addDuration(series, ms);
    series.bytes += bytes;
    series.memoryChange += memoryChange;
    this.#statuses[status] = (this.#statuses[status] ?? 0) + 1;
    if (this.sampleRate === 1 || Math.random() < this.sampleRate) {
      this.#ring.add(series, this.#now, ms, status, bytes, memoryChange);
    }
  }

  addSlowQuery(sql: string, ms: number): void {
    this.#slowQueries = [{ time: Date.now(), ms, sql }, ...this.#slowQueries].slice(0, MAX_SLOW_QUERIES);
  }

  /** Call once a second. Memory samples fall on whole steps, so that those of all workers line up. */
  tick(now: number = Date.now()): void {
    this.#now = now;
    const time = now - (now % MEMORY_STEP_MS);
    if (this.#memory.at(-1)?.time === time) return;
    const recent = this.#memory.filter((sample) => sample.time >= time - MEMORY_SPAN_MS);
    this.#memory = [...recent, { time, rss: process.memoryUsage.rss() }];
  }

  read(): Measured {
    return {
      since: this.#since,
      series: [...this.#series.values()],
      statuses: [...this.#statuses.entries()].filter(([status, count]) => status > 0 && count > 0),
      cache: this.cache,
      slowQueries: this.#slowQueries,
      memory: this.#memory,
      events: this.#ring.events(),
    };
  }

  #startSeries(kind: string, name: string): Series {
    // Only queries are open-ended: routes and operations have fixed names.
    const key = kind === 'query' && this.#series.size >= MAX_SERIES ? '(other queries)' : name;
    const series = this.#series.get(key) ?? emptySeries(kind, patternOf(key));
    this.#series.set(key, series);
    return series;
  }
}

/** SQL on one line. Values are always parameters, so it holds none. */
export function patternOf(sql: string): string {
  return sql.replace(/\s+/g, ' ').trim();
}
