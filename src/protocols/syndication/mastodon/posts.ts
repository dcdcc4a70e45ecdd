import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../../../base/context.js';
import { TryLater } from '../../../base/jobs/job.js';
import { textOfDraft } from '../drafts/draft.js';
import type { Photo } from '../drafts/source.js';
import { textAt, timeAt, valueAt } from '../service/json.js';
import { scaledPhoto } from '../service/photos.js';
import { absentOn, requiredText, UPLOAD_MS } from '../service/requests.js';
import type { Placed, PostPlan, Service } from '../service/service.js';
import { type MastodonClient, statusPath } from './client.js';
import { USUAL_LIMITS } from './dialect.js';
import { reviseLimits } from './limits.js';
import { findAttempted, gistOf, ownPosts } from './recovery.js';
import { pageOf, readResponses } from './responses.js';
import { findPost } from './search.js';

const REACTIONS = {
  like: { verb: 'favourite', flag: 'favourited' },
  repost: { verb: 'reblog', flag: 'reblogged' },
};
const MEDIA_CHECKS = 20;

function placedOf(status: unknown, media?: Record<string, string>): Placed {
  return { kind: 'post', id: requiredText(status, 'id'), url: pageOf(status), media };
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
    // GoToSocial, Akkoma and some forks of Mastodon can have Markdown as an account's default.
    content_type: 'text/plain',
    spoiler_text: draft.warning,
    sensitive: draft.warning !== '',
    language: draft.language.replace(/-.*/, ''),
    media_ids: Object.values(media),
  };
  return { fields, media };
}

export function mastodonService(context: Context, client: MastodonClient): Service {
  return {
    get requests() {
      return client.requests;
    },
    findPost: (url, id) => findPost(context, client, url, id),
    learnFrom: (refusal) => reviseLimits(context, client.account, refusal),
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
        gist: gistOf(fields.status || fields.spoiler_text, plan.parent !== undefined, fields.media_ids.length),
      });
      // Also an unlisted answer: their next reply would take on its visibility, and only public ones come home.
      const json = { ...fields, visibility: 'public', in_reply_to_id: plan.parent?.id };
      return placedOf(await client.json('/api/v1/statuses', { json, headers: { 'idempotency-key': key } }), media);
    },

    async recover(attempt, isCopy) {
      const { kind, key } = attempt;
      if (kind === 'post') {
        const post = await findAttempted(client, attempt, isCopy);
        return post ? placedOf(post) : undefined;
      }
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
