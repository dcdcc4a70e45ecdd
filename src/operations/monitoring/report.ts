import { statSync } from 'node:fs';
import type { Context } from '../../base/context.js';
import { lastMigrationRun } from '../../base/db/migrate/status.js';
import type { SlowQuery } from './measurements.js';
import type { WorkerReport } from './monitor.js';
import type { TimedEvent } from './ring.js';
import { mergeSeries, percentile, type Series } from './series.js';

export interface Timing {
  kind: string;
  name: string;
  count: number;
  averageMs: number;
  p99Ms: number;
  maxMs: number;
  totalMs: number;
  averageBytes: number;
  averageMemoryChange: number;
}

/** All workers as one. This is also the JSON export. Times are milliseconds since 1970, sizes are bytes. */
export interface Report {
  since: number;
  uptimeSeconds: number;
  requests: number;
  workers: { pid: number; uptimeSeconds: number; requests: number; rss: number; peakRss: number }[];
  routes: Timing[];
  operations: Timing[];
  queries: Timing[];
  queriesPerSecond: number;
  slowQueries: SlowQuery[];
  statuses: Record<number, number>;
  cache: { hits: number; misses: number; hitRate: number | null };
  memory: { rss: number; peakRss: number; samples: { time: number; rss: number }[] };
  database: { bytes: number; walBytes: number; connections: number };
  lastMigration: ReturnType<typeof lastMigrationRun> | null;
  events: (TimedEvent & { pid: number })[];
}

function sum<T>(items: T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

function sumByKey(pairs: [number, number][]): Map<number, number> {
  const sums = new Map<number, number>();
  for (const [key, value] of pairs.toSorted(([a], [b]) => a - b)) sums.set(key, (sums.get(key) ?? 0) + value);
  return sums;
}

function countOf({ series }: WorkerReport, kind: string): number {
  return sum(series, (one) => (one.kind === kind ? one.count : 0));
}

function timingOf(series: Series): Timing {
  const { kind, name, count, totalMs, maxMs } = series;
  const averages = {
    averageMs: totalMs / count,
    averageBytes: series.bytes / count,
    averageMemoryChange: series.memoryChange / count,
  };
  return { kind, name, count, ...averages, p99Ms: percentile(series, 0.99), maxMs, totalMs };
}

/** The step that only some workers have reached yet would show as a drop, so it is left out. */
function memorySamples(workers: WorkerReport[]): Report['memory']['samples'] {
  const reached = Math.min(...workers.map(({ memory }) => memory.at(-1)?.time ?? 0));
  const samples = workers.flatMap(({ memory }) => memory).filter(({ time }) => time <= reached);
  return [...sumByKey(samples.map(({ time, rss }) => [time, rss]))].map(([time, rss]) => ({ time, rss }));
}

export function mergeReports({ db, config }: Context, workers: WorkerReport[]): Report {
  const timings = mergeSeries(workers.flatMap(({ series }) => series))
    .map(timingOf)
    .sort((a, b) => b.totalMs - a.totalMs);
  const hits = sum(workers, ({ cache }) => cache.hits);
  const misses = sum(workers, ({ cache }) => cache.misses);
  const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  return {
    since: Math.min(...workers.map(({ since }) => since)),
    uptimeSeconds: Math.max(...workers.map(({ uptimeSeconds }) => uptimeSeconds)),
    requests: sum(workers, (worker) => countOf(worker, 'request')),
    workers: workers
      .map((worker) => {
        const { pid, uptimeSeconds, rss, peakRss } = worker;
        return { pid, uptimeSeconds, requests: countOf(worker, 'request'), rss, peakRss };
      })
      .sort((a, b) => a.pid - b.pid),
    routes: timings.filter(({ kind }) => kind === 'request'),
    operations: timings.filter(({ kind }) => kind !== 'request' && kind !== 'query'),
    queries: timings.filter(({ kind }) => kind === 'query'),
    queriesPerSecond: sum(
      workers,
      (worker) => countOf(worker, 'query') / Math.max(1, (Date.now() - worker.since) / 1000),
    ),
    slowQueries: workers.flatMap(({ slowQueries }) => slowQueries).sort((a, b) => b.time - a.time),
    statuses: Object.fromEntries(sumByKey(workers.flatMap(({ statuses }) => statuses))),
    cache: { hits, misses, hitRate: hits + misses > 0 ? hits / (hits + misses) : null },
    memory: {
      rss: sum(workers, ({ rss }) => rss),
      peakRss: sum(workers, ({ peakRss }) => peakRss),
      samples: memorySamples(workers),
    },
    // Each worker keeps one connection.
    database: {
      bytes: sizeOf(config.DATABASE_PATH),
      walBytes: sizeOf(`${config.DATABASE_PATH}-wal`),
      connections: workers.length,
    },
    lastMigration: lastMigrationRun(db) ?? null,
    events: workers
      .flatMap(({ events, pid }) => events.map((event) => ({ ...event, pid })))
      .sort((a, b) => a.time - b.time),
  };
}
