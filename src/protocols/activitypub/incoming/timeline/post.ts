import { escapeHtml } from '../../../../base/text.js';
import type { Author, Poll, Post } from '../../../../core/reader/post.js';
import {
  type Document,
  idOf,
  idsOf,
  isDocument,
  isPublic,
  listOf,
  pageOf,
  stringOf,
  typeOf,
} from '../../vocabulary.js';
import { quotedIds } from '../placing.js';
import { plainText, QUOTE_LINE, timeOf } from '../reading.js';
import { imageOf, mediaOf } from './attachments.js';

/** Their `summary` is a teaser. Any other post's is its warning. */
const TEASED = ['Article', 'Page', 'Event', 'Video', 'Audio'];

function textOf(object: Document, name: string): string {
  const map = object[`${name}Map`];
  return stringOf(object[name]) || (isDocument(map) ? stringOf(Object.values(map)) : '');
}

function languageOf({ contentMap, language }: Document): string | undefined {
  const [named] = listOf(language);
  return isDocument(contentMap) ? Object.keys(contentMap)[0] : stringOf(isDocument(named) ? named.identifier : named);
}

/** PeerTube's text is Markdown, which reads well enough as it is. */
function htmlOf(object: Document): string {
  const content = textOf(object, 'content');
  if (!/^text\/(markdown|plain)/.test(stringOf(object.mediaType))) return content;
  return `<p>${escapeHtml(content).replace(/\r?\n/g, '<br>')}</p>`;
}

function eventLine({ startTime, location }: Document): string {
  const [place] = listOf(location);
  const facts = [stringOf(startTime).slice(0, 16).replace('T', ' '), isDocument(place) ? stringOf(place.name) : ''];
  return facts[0] ? `<p><b>${escapeHtml(facts.filter(Boolean).join(' · '))}</b></p>` : '';
}

function pollOf({ oneOf, anyOf, votersCount, endTime, closed }: Document): Poll | undefined {
  const options = [oneOf, anyOf].flatMap(listOf).filter(isDocument);
  if (options.length === 0) return undefined;
  return {
    options: options.map((option) => ({
      name: textOf(option, 'name'),
      votes: isDocument(option.replies) ? Number(option.replies.totalItems) || 0 : 0,
    })),
    voters: anyOf && typeof votersCount === 'number' ? votersCount : undefined,
    endsAt: timeOf(closed) ?? timeOf(endTime),
  };
}

function tagsOf({ tag }: Document, type: string): Document[] {
  return listOf(tag)
    .filter(isDocument)
    .filter((each) => typeOf(each) === type);
}

function emojiOf(object: Document): Post['emoji'] {
  const pairs = tagsOf(object, 'Emoji').map(({ name, icon }) => [stringOf(name).replaceAll(':', ''), imageOf(icon)]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

/**
 * Whether it is for its author's followers, at least. Their collection can have any address, so it is whatever the
 * post is sent to besides those that it names. Where we are named too, only the usual address is beyond doubt.
 */
export function isForFollowers(object: Document, us: string): boolean {
  if (isPublic(object)) return true;
  const named = tagsOf(object, 'Mention').map(({ href }) => idOf(href));
  const addressees = [object.to, object.cc].flatMap(idsOf);
  const others = addressees.filter((id) => id !== us && !named.includes(id));
  if (object.directMessage === true) return false;
  return addressees.includes(us) ? others.some((id) => /\/followers\/?$/.test(id)) : others.length > 0;
}

/** Not yet cleaned, and with only the addresses of what it answers and quotes. */
export function readPost(object: Document, author: Author): Post {
  const [key, parent, [quoted]] = [idOf(object), idOf(object.inReplyTo), quotedIds(object)];
  const isTeased = TEASED.includes(typeOf(object));
  const summary = textOf(object, 'summary');
  const html = eventLine(object) + (htmlOf(object) || (isTeased ? summary : ''));
  return {
    from: 'account',
    key,
    url: pageOf(object) || key,
    author,
    title: textOf(object, 'name'),
    html: quoted ? html.replace(QUOTE_LINE, '') : html,
    publishedAt: timeOf(object.published) ?? Date.now(),
    editedAt: timeOf(object.updated),
    isPrivate: !isPublic(object),
    ...mediaOf(object),
    language: languageOf(object),
    warning: isTeased && object.sensitive !== true ? '' : plainText(summary),
    isSensitive: object.sensitive === true,
    coverUrl: imageOf(object.image),
    poll: pollOf(object),
    parent: parent ? { url: parent } : undefined,
    quote: quoted ? { url: quoted } : undefined,
    emoji: emojiOf(object),
  };
}
