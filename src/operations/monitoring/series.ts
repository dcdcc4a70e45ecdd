/** Buckets grow by 10% from a microsecond up, which reaches past a minute and bounds a percentile's error. */
const GROWTH = 1.1;
const BUCKETS = 200;
const PER_LOG = 1 / Math.log(GROWTH);

/** The durations of one route, query or operation. Unlike percentiles, histograms of several workers add up. */
export interface Series {
  kind: string;
  name: string;
  count: number;
  totalMs: number;
  maxMs: number;
  bytes: number;
  /** The sum of RSS changes, with memory tracking on. */
  memoryChange: number;
  histogram: number[];
}

export function emptySeries(kind: string, name: string): Series {
  return { kind, name, count: 0, totalMs: 0, maxMs: 0, bytes: 0, memoryChange: 0, histogram: Array(BUCKETS).fill(0) };
}

export function addDuration(series: Series, ms: number): void {
  const bucket = ms > 0.001 ? Math.min(BUCKETS - 1, Math.ceil(Math.log(ms * 1000) * PER_LOG)) : 0;
  series.histogram[bucket] = (series.histogram[bucket] ?? 0) + 1;
  series.count++;
  series.totalMs += ms;
  if (ms > series.maxMs) series.maxMs = ms;
}

export function mergeSeries(all: Series[]): Series[] {
  const merged = new Map<string, Series>();
  for (const series of all) {
    const key = `${series.kind} ${series.name}`;
    const sum = merged.get(key) ?? emptySeries(series.kind, series.name);
    merged.set(key, {
      ...sum,
      count: sum.count + series.count,
      totalMs: sum.totalMs + series.totalMs,
      maxMs: Math.max(sum.maxMs, series.maxMs),
      bytes: sum.bytes + series.bytes,
      memoryChange: sum.memoryChange + series.memoryChange,
      histogram: sum.histogram.map((count, bucket) => count + (series.histogram[bucket] ?? 0)),
    });
  }
  return [...merged.values()];
}

export function percentile({ histogram, count, maxMs }: Series, share: number): number {
  let seen = 0;
  const bucket = histogram.findIndex((inBucket) => {
    seen += inBucket;
    return seen >= count * share;
  });
  return bucket === BUCKETS - 1 ? maxMs : Math.min(maxMs, GROWTH ** bucket / 1000);
}
