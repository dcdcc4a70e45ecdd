import cluster from 'node:cluster';
import { inspect } from 'node:util';
import type { Worker as Thread } from 'node:worker_threads';
import type { Config } from '../../base/config/config.js';
import { UserError } from '../../base/errors.js';
import { createLog } from '../../base/log.js';
import { announceFirstSignIn } from '../../core/sessions/first-run.js';
import { startServer } from '../server.js';
import { CRASHED, exitOnCrash, logReady, type Report, stopSignal } from './lifecycle.js';

/** Ends the process even while a thread is inside SQLite. An open transaction is simply never committed. */
function die(): void {
  process.kill(process.pid, 'SIGKILL');
}

function tellPrimary(report: Report): Promise<unknown> {
  return new Promise((resolve) => cluster.worker?.send(report, resolve));
}

/** Serves until told to stop: as one of a cluster, or as the only process. */
export async function runWorker(config: Config): Promise<never> {
  exitOnCrash();
  const { worker } = cluster;
  if (worker) process.prependListener('disconnect', die);
  const log = createLog(config.LOG_LEVEL);
  const signalled = stopSignal();
  const threads = new Set<Thread>();
  process.on('worker', (thread) => threads.add(thread.once('exit', () => threads.delete(thread))));
  let code = 0;
  let hasServed = false;

  try {
    const server = await Promise.race([startServer(config, log), signalled]);
    if (server) {
      hasServed = true;
      if (worker) await tellPrimary({ status: 'ready' });
      else logReady(config, log);
      if (!worker || worker.id === 1) await announceFirstSignIn(server.context);
      await signalled;
      await server.stop();
    }
  } catch (error) {
    // Every worker would fail alike, so the primary says it once.
    const reason = error instanceof UserError ? error.message : inspect(error);
    if (worker) await tellPrimary({ status: 'failed', reason });
    else console.error(reason);
    code = hasServed ? CRASHED : 1;
  }
  // Exiting waits for threads, and one inside a long SQL statement cannot be interrupted.
  setTimeout(die, 2000);
  await Promise.all([...threads].map((thread) => thread.terminate()));
  process.exit(code);
}
