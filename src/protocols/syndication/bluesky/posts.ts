import { now as newKey, parse as parseKey } from '@atcute/tid';
import type { Context } from '../../../base/context.js';
import { type Draft, textOfDraft } from '../drafts/draft.js';
import type { Photo } from '../drafts/source.js';
import { valueAt } from '../service/json.js';
import { scaledPhoto } from '../service/photos.js';
import { requiredText, UPLOAD_MS } from '../service/requests.js';
import type { Placed, Plan, Service } from '../service/service.js';
import type { BlueskyClient } from './client.js';
import { facetsOf } from './dialect.js';
import { POST_PAGE, postPage } from './pages.js';
import { addressOf, collectionOf, didOf, findPost, getRecord, Unresolved } from './records.js';
import { readResponses } from './responses.js';

/** The limit of a card's picture, and of any photo on a server from before April 2026. */
const PHOTO_BOUNDS = { maxBytes: 1_000_000, maxSide: 2000 };

function placedOf({ account }: BlueskyClient, kind: Plan['kind'], key: string): Placed {
  const id = `at://${account.remoteId}/${collectionOf(kind)}/${key}`;
  return { kind, id, url: kind === 'post' ? postPage(id) : '' };
}

async function upload(context: Context, client: BlueskyClient, photo: Photo) {
  const { bytes, type, width, height } = await scaledPhoto(context, photo, PHOTO_BOUNDS, client.signal);
  const options = { body: bytes, headers: { 'content-type': type }, timeoutMs: UPLOAD_MS };
  return {
    image: valueAt(await client.call('com.atproto.repo.uploadBlob', options), 'blob'),
    alt: photo.alt,
    aspectRatio: { width, height },
  };
}

async function embedOf(
  context: Context,
  client: BlueskyClient,
  { card, photos, pieces }: Draft,
): Promise<object | undefined> {
  // A link to a post quotes it, as it does in Bluesky's app.
  const link = photos.length === 0 && pieces.find((piece) => POST_PAGE.test(piece.link ?? ''))?.link;
  const quoted = link && (await findPost(client, link));
  if (quoted) return { $type: 'app.bsky.embed.record', record: { uri: quoted.id, cid: quoted.cid } };
  if (card) {
    const thumb = card.photo && (await upload(context, client, card.photo)).image;
    const external = { uri: card.url, title: card.title, description: card.description, thumb };
    return { $type: 'app.bsky.embed.external', external };
  }
  const images = [];
  for (const photo of photos) images.push(await upload(context, client, photo));
  return images.length > 0 ? { $type: 'app.bsky.embed.images', images } : undefined;
}

/** The DID of each handle that is an account's. A PDS without an AppView can never rule one out, so that one is text. */
async function mentionedIn(client: BlueskyClient, { pieces }: Draft): Promise<Map<string, string>> {
  const dids = new Map<string, string>();
  for (const { text } of pieces.filter((piece) => piece.kind === 'handle' && piece.text.lastIndexOf('@') === 0)) {
    const did = await didOf(client, text.slice(1).toLowerCase()).catch((error) => {
      if (!(error instanceof Unresolved)) throw error;
    });
    if (did) dids.set(text, did);
  }
  return dids;
}

async function recordOf(context: Context, client: BlueskyClient, plan: Plan): Promise<object> {
  if (plan.kind !== 'post') return { subject: { uri: plan.target.id, cid: plan.target.cid } };
  const { draft, parent } = plan;
  return {
    text: textOfDraft(draft),
    facets: facetsOf(draft.pieces, await mentionedIn(client, draft)),
    langs: [draft.language],
    embed: await embedOf(context, client, draft),
    reply: parent && { root: parent.root, parent: { uri: parent.id, cid: parent.cid } },
  };
}

/** It has no `edit`: Bluesky's app goes on showing a record as it first was. */
export function blueskyService(context: Context, client: BlueskyClient): Service {
  return {
    get requests() {
      return client.requests;
    },
    findPost: (url) => findPost(client, url),

    /** The key is ours, so putting the record again cannot make a second one. */
    async send(plan, remember, earlier) {
      const record = await recordOf(context, client, plan);
      const key = earlier?.key ?? newKey();
      await remember({ kind: plan.kind, key });
      const placed = placedOf(client, plan.kind, key);
      const createdAt = new Date(parseKey(key).timestamp / 1000).toISOString();
      const json = { ...addressOf(placed.id), record: { $type: collectionOf(plan.kind), ...record, createdAt } };
      requiredText(await client.call('com.atproto.repo.putRecord', { json }), 'uri');
      return placed;
    },

    async recover({ kind, key }) {
      const placed = placedOf(client, kind, key);
      return (await getRecord(client, placed.id)) ? placed : undefined;
    },

    async remove({ id }) {
      await client.call('com.atproto.repo.deleteRecord', { json: addressOf(id) });
    },

    /** The AppView can lag, so only the PDS knows that a post is gone. */
    async read({ id }, isCopy) {
      return (await getRecord(client, id)) ? readResponses(client, id, isCopy) : undefined;
    },
  };
}
