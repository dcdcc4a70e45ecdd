import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Config } from '../base/config/config.js';
import type { Context } from '../base/context.js';
import { noteServedAs } from '../base/db/generation.js';
import { Listener } from '../base/http/serving/listener.js';
import type { Stop } from '../base/jobs/repeat.js';
import type { Log } from '../base/log.js';
import { VERSION } from '../base/package.js';
import { forgetOverruledSwitches, settingOf } from '../core/settings/admin-settings.js';
import { settleIn } from '../operations/backups/careful/settle.js';
import { startProviderRefresh } from '../protocols/indieauth/advertised.js';
import { DRAIN_MS } from './cluster/lifecycle.js';
import { startFediverseWhenOn } from './fediverse.js';
import { openSite } from './open-site.js';
import { buildApp } from './readers-router.js';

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
  const background: Stop[] = [];
  let context: Context | undefined;
  const stop = async (): Promise<void> => {
    await Promise.all([listener.drain(DRAIN_MS), ...background.map((stopTask) => stopTask())]);
    context?.db.close();
  };

  try {
    // A failure to listen this early is reported by the second call.
    context = await openSite(config, log, () => void listener.listen().catch(() => {}));
    await settleIn(context, async () => (await import('./jobs.js')).JOBS);
    const monitor = config.STARPUNK_PERF_MONITORING_ENABLED
      ? new (await import('../operations/monitoring/monitor.js')).Monitor(context)
      : undefined;
    if (monitor) background.push(monitor.stop);
    background.push(await startProviderRefresh(context));
    const form = [VERSION, config.BASE_URL, settingOf(context, 'WEBSUB_HUB'), config.RSS_ITEM_LIMIT].join(' ');
    // A full disk must not keep readers out.
    await noteServedAs(context.db, form).catch((error) => log.warn({ err: error }, 'Feeds keep their former date'));
    await forgetOverruledSwitches(context).catch((error) =>
      log.warn({ err: error }, 'The admin keeps an overruled setting'),
    );
    background.push(await startFediverseWhenOn(context));
    listener.handler = await buildApp(context, monitor);
    await listener.listen();
    // Loaded last, so that the first reader does not wait for it.
    background.push(...(await import('./background.js')).startBackground(context));
    return { context, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
