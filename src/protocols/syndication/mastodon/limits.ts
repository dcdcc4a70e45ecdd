import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { type Account, type Limits, setLimits } from '../service/accounts.js';
import { textAt } from '../service/json.js';
import { absentOn, ask, type Refusal, type Site } from '../service/requests.js';

/** Where Mastodon reports each limit, and where Pleroma and its forks do. */
const LIMIT_PATHS: Record<Exclude<keyof Limits, 'countsInFull'>, string[]> = {
  characters: ['configuration.statuses.max_characters', 'max_toot_chars'],
  perUrl: ['configuration.statuses.characters_reserved_per_url'],
  photos: ['configuration.statuses.max_media_attachments', 'max_media_attachments'],
  alt: ['configuration.media_attachments.description_limit', 'description_limit'],
  photoBytes: ['configuration.media_attachments.image_size_limit', 'upload_limit'],
  photoPixels: ['configuration.media_attachments.image_matrix_limit'],
};
const OVER_A_LIMIT = [400, 413, 422];
/** In the words of GoToSocial, and of Mastodon and Pleroma. */
const TOO_LONG = /max chars|character limit/i;

export async function describeServer(site: Site, server: string, token: string): Promise<unknown> {
  const options = { headers: { authorization: `Bearer ${token}` } };
  const get = (version: string) =>
    ask(site, `${server}/api/${version}/instance`, options, [token]).catch(absentOn(400, 401, 403, 404));
  return ((await get('v2')) ?? (await get('v1')))?.json;
}

export function limitsIn(instance: unknown): Partial<Limits> {
  const limits = Object.entries(LIMIT_PATHS).map(([name, paths]) => [
    name,
    paths.map((path) => Number(textAt(instance, path))).find((value) => Number.isSafeInteger(value) && value > 0),
  ]);
  // It reports a length for addresses, but does not go by it.
  const countsInFull = /gotosocial/i.test(textAt(instance, 'source_url'));
  return Object.fromEntries([...limits, ['countsInFull', countsInFull]].filter(([, value]) => value));
}

/** The server may have changed its limits since we read them, or count in another way. Resolves to whether it has. */
export async function reviseLimits(context: Context, account: Account, refusal: Refusal): Promise<boolean> {
  if (!OVER_A_LIMIT.includes(refusal.status)) return false;
  const { uid, server, secrets, limits: known } = account;
  const limits = { ...known, ...limitsIn(await describeServer(context, server, secrets.token)) };
  if (limits.characters === known.characters && TOO_LONG.test(refusal.message)) limits.countsInFull = true;
  if (isDeepStrictEqual(limits, known)) return false;
  await context.db.write(() => setLimits(context.db, uid, limits));
  return true;
}
