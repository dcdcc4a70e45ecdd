import { existsSync } from 'node:fs';
import { Db } from '../../base/db/db.js';
import { openToInspect } from '../../base/db/migrate/status.js';
import { tableExists } from '../../base/db/open.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { fetchOutbound, type OutboundResponse } from '../../base/http/outbound/fetch.js';
import { Stopwatch } from '../../base/stopwatch.js';
import { handleIn } from '../../core/settings/fediverse.js';
import { actorUrl } from '../../protocols/activitypub/addresses.js';
import { actorInWebFinger, webFingerUrl } from '../../protocols/activitypub/network/actors.js';
import { whyUnfollowable } from '../../protocols/activitypub/reach.js';
import { renamingWarning } from '../../protocols/activitypub/stored/identity.js';
import { ACTIVITY_JSON, parseDocument } from '../../protocols/activitypub/vocabulary.js';
import type { Site } from '../../protocols/indieauth/settings.js';
import { type Finding, failure, ok, warning } from './finding.js';

const CHECK = 'fediverse';
const WELL_KNOWN = ['webfinger', 'nodeinfo'].map((name) => `/.well-known/${name}`);

function checkRenaming(site: Site): Finding[] {
  if (!existsSync(site.config.DATABASE_PATH)) return [];
  const connection = openToInspect(site.config.DATABASE_PATH);
  try {
    const db = new Db(connection, new Stopwatch());
    const message = tableExists(connection, 'fediverse_identity') && renamingWarning({ ...site, db });
    return message ? [warning(CHECK, message, 'If the change is meant, confirm it on /admin/fediverse.')] : [];
  } finally {
    connection.close();
  }
}

/** Redirects, because they need nothing but the site's public address. */
function proxyLines({ urls }: Site): string[] {
  return [
    '# nginx',
    ...WELL_KNOWN.map((path) => `location = ${path} { return 302 ${urls.absolute(path)}$is_args$args; }`),
    '# Caddy',
    ...WELL_KNOWN.map((path) => `redir ${path} ${urls.root}{uri}`),
  ];
}

function get(site: Site, url: string, accept: string): Promise<OutboundResponse | OutboundError> {
  return fetchOutbound(site, url, { headers: { accept } }).catch((error) => {
    if (error instanceof OutboundError) return error;
    throw error;
  });
}

/** No answer is only a warning: the server may be stopped, or unable to reach its own public address. */
function unanswered(url: string, error: OutboundError, advice = '', paste?: string[]): Finding {
  const fix = `Check that the server is running, and open that address from another machine. ${advice}`.trim();
  return warning(CHECK, `${url} could not be checked. ${error.message}`, fix, paste);
}

async function checkWebFinger(site: Site, handle: string): Promise<Finding> {
  const { urls } = site;
  const url = webFingerUrl(site, handle);
  const { host } = new URL(url);
  const isOwnRoot = host === new URL(urls.home).host && urls.basePath === '';
  const advice = isOwnRoot
    ? 'Have the proxy pass /.well-known/webfinger and /.well-known/nodeinfo on to StarPunk.'
    : `Other servers ask at the root of ${host}. Add the lines for its web server:`;
  const paste = isOwnRoot ? undefined : proxyLines(site);

  const answer = await get(site, url, 'application/jrd+json');
  if (answer instanceof OutboundError) return unanswered(url, answer, advice, paste);
  const actor = answer.status === 200 ? actorInWebFinger(answer.body) : '';
  if (actor === actorUrl(urls)) return ok(CHECK, `WebFinger at ${host} finds ${handle}.`);
  const outcome = actor ? `names another account, ${actor}` : `answered ${answer.status} and names no account`;
  return failure(CHECK, `${handle} cannot be found: ${url} ${outcome}.`, advice, paste);
}

async function checkActor(site: Site): Promise<Finding> {
  const url = actorUrl(site.urls);
  const answer = await get(site, url, ACTIVITY_JSON);
  if (answer instanceof OutboundError) return unanswered(url, answer);
  const isActor = answer.status === 200 && parseDocument(answer.body)?.id === url;
  if (isActor && answer.url === url) return ok(CHECK, `The actor answers at ${url}`);
  const outcome = answer.url === url ? `answered ${answer.status} without the actor` : `redirects to ${answer.url}`;
  const fix = 'Check BASE_URL, that the server has the same settings, and that no proxy or bot filter is in the way.';
  return failure(CHECK, `${url} ${outcome}.`, fix);
}

/** Asks what another server would ask, from the root of the handle's domain and of the actor's host. */
export async function checkFediverse(site: Site): Promise<Finding[]> {
  const { config, urls } = site;
  const { host } = new URL(urls.home);
  const handle = handleIn(config);
  const renamed = checkRenaming(site);
  if (whyUnfollowable(config)) {
    const fix = 'Set BASE_URL to the public https address before anyone follows: it cannot change afterwards.';
    return [...renamed, warning(CHECK, `Other servers cannot follow ${handle} at ${urls.home}`, fix)];
  }
  const handles = [...new Set([handle, `@${config.FEDIVERSE_USERNAME}@${host}`])];
  return [...renamed, ...(await Promise.all([...handles.map((each) => checkWebFinger(site, each)), checkActor(site)]))];
}
