import cluster, { type Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../base/config/config.js';
import { UserError } from '../../base/errors.js';
import { createLog, type Log } from '../../base/log.js';
import { DRAIN_MS, exitOnCrash, logReady, type Report, stopSignal } from './lifecycle.js';

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 10_000;
/** A worker that lived this long did not die of what killed the one before it. */
const STEADY_MS = 5000;

/** Left to itself, glibc keeps a pool of freed memory for each thread. */
const WORKER_ENV = { MALLOC_ARENA_MAX: process.env.MALLOC_ARENA_MAX ?? '1' };
/**
 * Under load each worker's heap grows by 40 MB, which a small server has for two. These hold it, at the price of a
 * slower start and about 5% more work for each request.
 */
const SMALL_HEAP = ['--max-semi-space-size=2', '--heap-growing-percent=20', '--liftoff-only'];

/** Starts the workers, replaces dead ones and drains them at a stop. Resolves to the exit code. */
export async function runPrimary(config: Config): Promise<number> {
  exitOnCrash();
  const living = new Map<Worker, Promise<unknown>>();
  const ready = new Set<Worker>();
  let hasServed = false;
  const stop = new AbortController();
  let fail: (reason: string) => void;
  const failure = new Promise<string>((resolve) => {
    fail = resolve;
  });

  // Made on first use, so that loading it takes no time from the workers' start.
  let logger: Log | undefined;
  function log(): Log {
    logger ??= createLog(config.LOG_LEVEL);
    return logger;
  }

  function fork(delayMs: number): void {
    const worker = cluster.fork(WORKER_ENV);
    const started = performance.now();
    let reason: string | undefined;
    // Sending to a worker that has just died is an error event; its exit is handled below.
    worker.on('error', (error) => log().debug({ err: error }, 'Lost contact with a worker'));
    worker.on('message', (report: Report) => {
      if (report.status === 'failed') reason = report.reason;
      if (report.status !== 'ready') return;
      ready.add(worker);
      if (hasServed || ready.size < config.WORKERS) return;
      hasServed = true;
      logReady(config, log());
    });

    const onExit = (code: number | null, signal: string | null): void => {
      living.delete(worker);
      const wasReady = ready.delete(worker);
      if (stop.signal.aborted) return;
      // A start that fails by itself would fail again, so there is no restart loop.
      if (!hasServed && !wasReady && !signal)
        return void fail(reason ?? `A worker exited with code ${code} at the start.`);
      const delay = performance.now() - started > STEADY_MS ? FIRST_DELAY_MS : delayMs;
      const facts = { event: 'worker_died', worker: worker.process.pid, code, signal, reason, delay_ms: delay };
      log().warn(facts, 'A worker died and will be replaced');
      sleep(delay, undefined, { signal: stop.signal }).then(
        () => fork(Math.min(delay * 2, LONGEST_DELAY_MS)),
        () => {},
      );
    };
    // `close` comes after the worker's last message; `exit` may come before it.
    living.set(worker, new Promise((resolve) => worker.process.once('close', (...end) => resolve(onExit(...end)))));
  }

  if (config.STARPUNK_PERF_MONITORING_ENABLED) (await import('../../operations/monitoring/gather.js')).relayReports();
  if (config.WORKERS > 2) cluster.setupPrimary({ execArgv: [...SMALL_HEAP, ...process.execArgv] });
  const signalled = stopSignal();
  for (let count = 0; count < config.WORKERS; count++) fork(FIRST_DELAY_MS);

  const reason = await Promise.race([failure, signalled]);
  stop.abort();
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const worker of living.keys()) worker.process.kill(signal);
  };
  signalAll('SIGTERM');
  setTimeout(() => signalAll('SIGKILL'), DRAIN_MS + 1000).unref();
  await Promise.all(living.values());
  if (reason) throw new UserError(reason);
  log().info({ event: 'stopped' }, 'StarPunk has stopped');
  return 0;
}
