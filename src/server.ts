import type { IncomingMessage, ServerResponse } from 'node:http';
import { buildApp } from './app.js';
import { DRAIN_MS } from './cluster/lifecycle.js';
import type { Config } from './config.js';
import { type Context, openContext } from './context.js';
import { Listener } from './http/listener.js';
import type { Stop } from './jobs/repeat.js';
import { startJobRunner } from './jobs/runner.js';
import type { Log } from './log.js';
import { startMediaSweep } from './media/sweep.js';
import { startScheduler } from './notes/scheduler.js';
import { startSessionCleanup } from './sessions/cleanup.js';

export interface Server {
  context: Context;
  stop: Stop;
}

function answerWhileMigrating(request: IncomingMessage, response: ServerResponse): void {
  const isHealth = /\/health\/?(\?|$)/.test(request.url ?? '');
  response.writeHead(503, {
    'Content-Type': isHealth ? 'application/json' : 'text/plain; charset=utf-8',
    'Cache-Control': 'no-store',
    'Retry-After': '5',
  });
  response.end(isHealth ? '{"status":"migrating"}' : 'The site is being upgraded. Try again in a moment.\n');
}

/** One worker's share of the site: migrate, listen, and do the background work. */
export async function startServer(config: Config, log: Log): Promise<Server> {
  const listener = new Listener({ host: config.HOST, port: config.PORT }, answerWhileMigrating);
  let context: Context | undefined;
  try {
    // A failure to listen this early is reported by the second call.
    context = await openContext(config, log, () => void listener.listen().catch(() => {}));
    listener.handler = await buildApp(context);
    await listener.listen();
  } catch (error) {
    await listener.drain(0);
    context?.db.close();
    throw error;
  }

  const { db } = context;
  const background = [
    startScheduler(context),
    startJobRunner(context),
    startSessionCleanup(context),
    startMediaSweep(context),
  ];
  return {
    context,
    async stop() {
      await Promise.all([listener.drain(DRAIN_MS), ...background.map((stop) => stop())]);
      db.close();
    },
  };
}
