import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import type { CacheObserver } from '../../base/http/serving/response-cache.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import type { TimingKind } from '../../base/stopwatch.js';
import { monitoringEpoch } from './epoch.js';
import { shareWithWorkers } from './gather.js';
import { type Measured, Measurements, patternOf } from './measurements.js';

export interface WorkerReport extends Measured {
  pid: number;
  uptimeSeconds: number;
  rss: number;
  peakRss: number;
}

/** Measures one worker. It exists only with monitoring on. */
export class Monitor implements CacheObserver {
  /** The reports of all workers, this one included. */
  readonly gather: () => Promise<WorkerReport[]>;
  readonly stop: Stop;
  #measurements: Measurements;
  #epoch: number;

  constructor(private readonly context: Context) {
    this.#epoch = monitoringEpoch(context.db);
    this.#measurements = this.#begin();
    context.stopwatch.listener = (kind, name, ms) => this.#time(kind, name, ms);
    this.gather = shareWithWorkers(() => this.#report());
    this.stop = repeat(context.log, 'monitoring', 1000, () => this.#tick());
  }

  /** Times the requests that reach the router. */
  watch(app: FastifyInstance): void {
    const rssBefore = new WeakMap<FastifyRequest, number>();
    if (this.context.config.STARPUNK_PERF_MEMORY_TRACKING) {
      app.addHook('onRequest', async (request) => void rssBefore.set(request, process.memoryUsage.rss()));
    }
    const names = new Map<unknown, Record<string, string>>();
    app.addHook('onResponse', (request, reply, done) => {
      // The route's pattern, never the address: that could name a private note, or hold a token.
      const { url } = request.routeOptions;
      const byMethod = names.get(url) ?? {};
      names.set(url, byMethod);
      const name = byMethod[request.method] ?? (url ? `${request.method} ${url}` : '(no route)');
      byMethod[request.method] = name;
      const before = rssBefore.get(request);
      const bytes = Number(reply.getHeader('content-length') ?? 0);
      this.#measurements.add(
        'request',
        name,
        reply.elapsedTime,
        reply.statusCode,
        bytes,
        before && process.memoryUsage.rss() - before,
      );
      done();
    });
  }

  answered(name: string, ms: number, status: number, bytes: number): void {
    this.#measurements.add('request', name, ms, status, bytes);
  }

  counted(outcome: 'hits' | 'misses'): void {
    this.#measurements.cache[outcome]++;
  }

  #begin(): Measurements {
    const { config } = this.context;
    return new Measurements(config.STARPUNK_PERF_BUFFER_SIZE, config.STARPUNK_PERF_SAMPLE_RATE);
  }

  #time(kind: TimingKind, name: string, ms: number): void {
    const { config, log } = this.context;
    this.#measurements.add(kind, kind === 'query' ? name : `${kind}: ${name}`, ms);
    if (kind !== 'query') return;
    if (ms >= config.STARPUNK_PERF_SLOW_QUERY_THRESHOLD * 1000) {
      this.#measurements.addSlowQuery(patternOf(name), ms);
      log.warn({ event: 'slow_query', sql: patternOf(name), duration_ms: ms }, 'A query was slow');
    } else if (config.STARPUNK_PERF_LOG_QUERIES) {
      log.info({ event: 'query', sql: patternOf(name), duration_ms: ms }, 'query');
    }
  }

  #tick(): void {
    const epoch = monitoringEpoch(this.context.db);
    if (epoch !== this.#epoch) this.#measurements = this.#begin();
    this.#epoch = epoch;
    this.#measurements.tick();
  }

  #report(): WorkerReport {
    this.#tick();
    const rss = process.memoryUsage.rss();
    const peakRss = Math.max(rss, process.resourceUsage().maxRSS * 1024);
    return { ...this.#measurements.read(), pid: process.pid, uptimeSeconds: process.uptime(), rss, peakRss };
  }
}
