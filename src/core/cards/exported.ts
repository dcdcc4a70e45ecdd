import { hash } from 'node:crypto';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { InvalidInput } from '../../base/errors.js';
import { isWebUrl } from '../../base/http/urls.js';
import { publicJson } from '../../base/public-json.js';
import { cleanCardText, MAX_CARD_URL_LENGTH } from './card.js';
import { findCard, findThumbnail, listCards, storeCard } from './store.js';
import { checkThumbnail } from './thumbnail.js';

/** One JSON file for each card, and for each that the owner removed. It holds the thumbnail, in Base64. */
export function* exportedCards(db: Db): Generator<{ path: string; modifiedAt: number; text: string }> {
  for (let cards = listCards(db, { limit: 100 }); cards.length > 0; ) {
    for (const { url, state, title, author, excerpt, isVideo, thumbnail, checkedAt } of cards) {
      if (state === 'unreadable') continue;
      const image = thumbnail ? findThumbnail(db, thumbnail)?.toString('base64') : undefined;
      const card =
        state === 'removed' ? { url, removed: true } : { url, title, author, excerpt, isVideo, thumbnail: image };
      const path = `cards/${hash('sha256', url).slice(0, 24)}.json`;
      yield { path, modifiedAt: checkedAt, text: `${publicJson(card)}\n` };
    }
    cards = listCards(db, { limit: 100, before: cards.at(-1)?.id });
  }
}

/** Takes the parsed JSON of such a file, and resolves to its address. Undefined if this site has that card already. */
export async function restoreCard(context: Context, json: unknown): Promise<string | undefined> {
  const { db } = context;
  const given: Record<string, unknown> = Object(json);
  const textAt = (name: string): string => (typeof given[name] === 'string' ? given[name] : '');
  const url = textAt('url');
  const isVideo = given.is_video === true;
  const text = cleanCardText({ title: textAt('title'), author: textAt('author'), excerpt: textAt('excerpt'), isVideo });
  if (!isWebUrl(url) || url.length > MAX_CARD_URL_LENGTH || !(text || given.removed === true)) {
    throw new InvalidInput('file', 'A card needs a web address in "url", and a "title" or an "excerpt".');
  }
  if ((findCard(db, url)?.state ?? 'unreadable') !== 'unreadable') return undefined;
  const thumbnail = textAt('thumbnail')
    ? await checkThumbnail(context, Buffer.from(textAt('thumbnail'), 'base64'))
    : undefined;
  await db.write(() => storeCard(db, url, text ? { state: 'shown', text, thumbnail } : { state: 'removed' }));
  return url;
}
