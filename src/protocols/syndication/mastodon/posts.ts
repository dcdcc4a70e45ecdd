import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../../../base/context.js';
import { TryLater } from '../../../base/jobs/job.js';
import { textOfHtml } from '../../../base/text.js';
import { textOfDraft } from '../drafts/draft.js';
import type { Photo } from '../drafts/source.js';
import { listAt, textAt, timeAt, valueAt } from '../service/json.js';
import { scaledPhoto } from '../service/photos.js';
import { absentOn, Refusal, requiredList, requiredText, UPLOAD_MS } from '../service/requests.js';
import type { Attempt, Found, IsCopy, Placed, PostPlan, Service } from '../service/service.js';
import { type MastodonClient, statusPath } from './client.js';
import { STATUS_PAGE, USUAL_LIMITS } from './dialect.js';
import { handleOf, pageOf, readResponses } from './responses.js';

const REACTIONS = {
  like: { verb: 'favourite', flag: 'favourited' },
  repost: { verb: 'reblog', flag: 'reblogged' },
};
const MEDIA_CHECKS = 20;
/** Of 40 posts each. */
const RECOVERY_PAGES = 25;

function placedOf(status: unknown, media?: Record<string, string>): Placed {
  return { kind: 'post', id: requiredText(status, 'id'), url: pageOf(status), media };
}

/**
 * What stays the same when a server turns a text into HTML: its letters and digits, without handles' domains.
 * The parent's id is no part of it, because snac's ids change.
 */
function gistOf(text: string, isReply: boolean, photos: number): string {
  const letters = text.replace(/&#?\w+;|(@[\w.-]+)@[\w.:-]+/g, '$1').replace(/[^\p{L}\p{N}\p{So}]/gu, '');
  return `${isReply} ${photos} ${letters.normalize('NFC').toLowerCase()}`;
}

/** Some servers change the text further, but also give it as it was sent. */
function gistsOf(status: unknown): string[] {
  const texts = [textOfHtml(textAt(status, 'content')), textAt(status, 'text') || undefined];
  const [isReply, photos] = [textAt(status, 'in_reply_to_id') !== '', listAt(status, 'media_attachments').length];
  return texts.flatMap((text) => (text === undefined ? [] : gistOf(text, isReply, photos)));
}

async function ownPosts(client: MastodonClient, query: Record<string, string>): Promise<unknown[]> {
  const path = `/api/v1/accounts/${encodeURIComponent(client.account.remoteId)}/statuses`;
  return requiredList(await client.json(`${path}?${new URLSearchParams({ exclude_reblogs: 'true', ...query })}`), '');
}

async function upload(context: Context, client: MastodonClient, photo: Photo): Promise<string> {
  const { photoBytes, photoPixels } = { ...USUAL_LIMITS, ...client.account.limits };
  const maxPixels = Math.min(photoPixels, USUAL_LIMITS.photoPixels);
  const { bytes, type, extension } = await scaledPhoto(
    context,
    photo,
    { maxBytes: photoBytes, maxPixels },
    client.signal,
  );
  const multipart = { description: photo.alt, file: new File([bytes], `photo.${extension}`, { type }) };
  const options = { multipart, timeoutMs: UPLOAD_MS };
  let media =
    (await client.json('/api/v2/media', options).catch(absentOn(404))) ?? (await client.json('/api/v1/media', options));
  const id = requiredText(media, 'id');
  // It has no address, and cannot be attached, until the server has processed it.
  for (let checks = 0; valueAt(media, 'url') === null; checks++) {
    if (checks === MEDIA_CHECKS) throw new TryLater('The server has not finished processing a photo.');
    await pause(250 * (checks + 1), undefined, { signal: client.signal });
    media = await client.json(`/api/v1/media/${encodeURIComponent(id)}`);
  }
  return id;
}

/** The fields of a status. A photo that is in `known` is not uploaded again. */
async function fieldsFor(
  context: Context,
  client: MastodonClient,
  { draft }: PostPlan,
  known: Record<string, string> = {},
) {
  const media: Record<string, string> = {};
  for (const photo of draft.photos) media[photo.id] = known[photo.id] ?? (await upload(context, client, photo));
  const fields = {
    status: textOfDraft(draft),
    spoiler_text: draft.warning,
    sensitive: draft.warning !== '',
    language: draft.language.replace(/-.*/, ''),
    media_ids: Object.values(media),
  };
  return { fields, media };
}

/** A search can also give posts that only mention an address. A post has several, which end in one of its ids. */
function isAt(status: unknown, url: string): boolean {
  const bare = (address: string): string => address.replace(/\/?(#.*)?$/, '');
  const end = (address: string): string => /\/([^/?#]+)\/?([?#]|$)/.exec(address.replace('//', ''))?.[1] ?? address;
  const addresses = [textAt(status, 'url'), textAt(status, 'uri')];
  const ids = [textAt(status, 'id'), ...addresses.map(end)];
  return addresses.map(bare).includes(bare(url)) || (STATUS_PAGE.test(url) && ids.includes(end(url)));
}

async function findPost(client: MastodonClient, url: string, id?: string): Promise<Found | undefined> {
  const search = async (): Promise<unknown> => {
    const query = new URLSearchParams({ q: url, type: 'statuses', resolve: 'true', limit: '5' });
    // A token that may not search is no reason to hold up a reply to an ordinary page.
    const statuses = STATUS_PAGE.test(url) ? [404, 422] : [403, 404, 422];
    const found = await client.json(`/api/v2/search?${query}`).catch(absentOn(...statuses));
    return listAt(found, 'statuses').find((status) => isAt(status, url));
  };
  const status = id ? await client.unlessGone(statusPath(id)) : await search();
  if (!status) return undefined;
  if (['private', 'direct'].includes(textAt(status, 'visibility'))) {
    throw new Refusal('The note responds to a post that is not public, so it is not copied.', 0);
  }
  const isOwn = textAt(status, 'account.id') === client.account.remoteId;
  const handle = isOwn ? undefined : handleOf(client, valueAt(status, 'account'));
  return { id: requiredText(status, 'id'), handle };
}

/** The server forgets an Idempotency-Key within an hour, and some never heed it. So the post itself is looked for. */
async function recoverPost(client: MastodonClient, { after, gist }: Attempt, isCopy: IsCopy) {
  const isEarlier = (status: unknown): boolean =>
    after !== undefined &&
    (textAt(status, 'id') === after.id || (timeAt(status, 'created_at') ?? after.time) < after.time);
  for (let [page, last] = [0, '']; page < RECOVERY_PAGES; page++) {
    const statuses = await ownPosts(client, { limit: '40', ...(last && { max_id: last }) });
    const end = statuses.findIndex(isEarlier);
    const since = end < 0 ? statuses : statuses.slice(0, end);
    const found = since.findLast((status) => gistsOf(status).includes(gist ?? '') && !isCopy(pageOf(status)));
    if (found) return placedOf(found);
    if (end >= 0 || [last, ''].includes(textAt(statuses.at(-1), 'id'))) return undefined;
    last = textAt(statuses.at(-1), 'id');
  }
  throw new Refusal('An earlier try may have made this copy, and the account has too many newer posts to tell.', 0);
}

export function mastodonService(context: Context, client: MastodonClient): Service {
  return {
    get requests() {
      return client.requests;
    },
    findPost: (url, id) => findPost(client, url, id),
    read: (placed, isCopy) => readResponses(client, placed, isCopy),

    async send(plan, remember, earlier) {
      if (plan.kind !== 'post') {
        await remember({ kind: plan.kind, key: plan.target.id });
        await client.json(statusPath(plan.target.id, `/${REACTIONS[plan.kind].verb}`), { json: {} });
        return { kind: plan.kind, id: plan.target.id, url: '' };
      }
      const { fields, media } = await fieldsFor(context, client, plan);
      const [newest] = earlier ? [] : await ownPosts(client, { limit: '1' });
      const after = newest ? { id: textAt(newest, 'id'), time: timeAt(newest, 'created_at') ?? 0 } : earlier?.after;
      const key = earlier?.key ?? randomUUID();
      await remember({
        kind: 'post',
        key,
        after,
        gist: gistOf(fields.status, plan.parent !== undefined, fields.media_ids.length),
      });
      const json = { ...fields, visibility: 'public', in_reply_to_id: plan.parent?.id };
      return placedOf(await client.json('/api/v1/statuses', { json, headers: { 'idempotency-key': key } }), media);
    },

    async recover(attempt, isCopy) {
      const { kind, key } = attempt;
      if (kind === 'post') return recoverPost(client, attempt, isCopy);
      const status = await client.unlessGone(statusPath(key));
      return valueAt(status, REACTIONS[kind].flag) === true ? { kind, id: key, url: '' } : undefined;
    },

    async edit(placed, plan) {
      // A server without edits says 404 to one, which must not pass for a deleted post.
      if (!(await client.unlessGone(statusPath(placed.id)))) return undefined;
      const { fields, media } = await fieldsFor(context, client, plan, placed.media);
      const described = plan.draft.photos.map(({ id, alt }) => ({ id: media[id], description: alt }));
      await client.json(statusPath(placed.id), { method: 'PUT', json: { ...fields, media_attributes: described } });
      return { ...placed, media };
    },

    async remove({ kind, id }) {
      if (kind === 'post') await client.unlessGone(statusPath(id), { method: 'DELETE' });
      else await client.unlessGone(statusPath(id, `/un${REACTIONS[kind].verb}`), { json: {} });
    },
  };
}
