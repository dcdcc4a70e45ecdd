import pino from 'pino';
import { parseConfig } from '../../dist/base/config/config.js';
import { onFirstUse } from '../../dist/base/http/serving/lazy.js';
import { createNote, importNotes } from '../../dist/core/notes/writing/publishing.js';
import { openSite as openContext } from '../../dist/program/open-site.js';
import { startServer } from '../../dist/program/server.js';
import { defer } from './cleanup.js';
import { tempFolder } from './folders.js';
import { freePort } from './net.js';

function recordingLog() {
  const logs = [];
  return { logs, log: pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) }) };
}

/** `publish('Hello')` or `publish({ content: 'Hello', category: ['a', 'b'] })`, through the real write path. */
export function publisher(context) {
  return (source, options = {}) => {
    const entries = Object.entries(typeof source === 'string' ? { content: source } : source);
    const properties = Object.fromEntries(entries.map(([name, value]) => [name, [value].flat()]));
    return createNote(context, { properties, ...options });
  };
}

export async function importNote(context, input, origin) {
  return (await importNotes(context, [{ ...input, origin }]))[0];
}

/** A migrated database with no server. Pass a running program's `env` to work beside it. */
export async function openSite(t, env = {}) {
  const { log, logs } = recordingLog();
  const context = await openContext(parseConfig({ DATA_DIR: env.DATA_DIR ?? tempFolder(t), ...env }), log);
  defer(t, () => context.db.close());
  return { context, logs, publish: publisher(context) };
}

/** The whole site in this process, on a real port, with its own data folder. `url` has no trailing slash. */
export async function startSite(t, settings = {}) {
  const port = settings.PORT ?? String(await freePort());
  const origin = `http://127.0.0.1:${port}`;
  const env = {
    DATA_DIR: settings.DATA_DIR ?? tempFolder(t),
    PORT: port,
    BASE_URL: origin,
    DEV_MODE: 'true',
    ...settings,
  };
  const { log, logs } = recordingLog();
  const { context, stop: stopServer } = await startServer(parseConfig(env), log);
  const stop = onFirstUse(stopServer);
  defer(t, stop);
  const url = origin + context.urls.basePath;
  const request = (route, options) => fetch(url + route, { redirect: 'manual', ...options });
  const text = async (route, options) => (await request(route, options)).text();
  return { url, env, context, logs, request, text, stop, publish: publisher(context) };
}
