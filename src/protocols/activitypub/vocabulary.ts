import { isPlainUrl } from '../../core/responses/plain-url.js';

/** An ActivityStreams document. Another server's can hold anything, so it is read through the functions below. */
export type Document = Record<string, unknown>;

export const ACTIVITY_JSON = 'application/activity+json';
export const STREAMS = 'https://www.w3.org/ns/activitystreams';
export const PUBLIC = `${STREAMS}#Public`;

const link = (id: string): object => ({ '@id': id, '@type': '@id' });

/** Terms are spelt out, so that nobody has to fetch a context that they do not know. */
const TERMS = {
  toot: 'http://joinmastodon.org/ns#',
  gts: 'https://gotosocial.org/ns#',
  schema: 'http://schema.org#',
  Hashtag: 'as:Hashtag',
  sensitive: 'as:sensitive',
  manuallyApprovesFollowers: 'as:manuallyApprovesFollowers',
  alsoKnownAs: link('as:alsoKnownAs'),
  movedTo: link('as:movedTo'),
  featured: link('toot:featured'),
  discoverable: 'toot:discoverable',
  indexable: 'toot:indexable',
  attributionDomains: { '@id': 'toot:attributionDomains', '@container': '@set' },
  PropertyValue: 'schema:PropertyValue',
  value: 'schema:value',
  QuoteRequest: 'https://w3id.org/fep/044f#QuoteRequest',
  QuoteAuthorization: 'https://w3id.org/fep/044f#QuoteAuthorization',
  interactionPolicy: link('gts:interactionPolicy'),
  canQuote: link('gts:canQuote'),
  automaticApproval: link('gts:automaticApproval'),
  approvedBy: link('gts:approvedBy'),
  interactingObject: link('gts:interactingObject'),
  interactionTarget: link('gts:interactionTarget'),
};

export function serialize(document: Document): string {
  return JSON.stringify({ '@context': [STREAMS, 'https://w3id.org/security/v1', TERMS], ...document });
}

export function isDocument(value: unknown): value is Document {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseDocument(bytes: Buffer): Document | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    return isDocument(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Any property may hold one value or several. */
export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

export function stringOf(value: unknown): string {
  const [first] = listOf(value);
  return typeof first === 'string' ? first.toWellFormed() : '';
}

/** The address of a reference, an embedded object or a link. Empty if it is no web address. */
export function idOf(value: unknown): string {
  const [first] = listOf(value);
  const id = isDocument(first) ? (first.id ?? first.href) : first;
  return typeof id === 'string' && isPlainUrl(id) ? id : '';
}

export function idsOf(value: unknown): string[] {
  return listOf(value).map(idOf).filter(Boolean);
}

export function typeOf(value: unknown): string {
  return isDocument(value) ? stringOf(value.type) : '';
}

/** The address of a document's page for people, if it names one. */
export function pageOf({ url }: Document): string {
  return idOf(listOf(url).find((each) => !isDocument(each) || (each.mediaType ?? 'text/html') === 'text/html'));
}

/** The names of its server's own emoji that a document uses. */
export function emojiNamesOf({ tag }: Document): string[] {
  return listOf(tag)
    .filter(isDocument)
    .filter((each) => typeOf(each) === 'Emoji')
    .map(({ name }) => stringOf(name));
}

/** Public or unlisted. All else is for its addressees alone. */
export function isPublic({ to, cc }: Document): boolean {
  const addressees = [...listOf(to), ...listOf(cc)].map((each) => (isDocument(each) ? each.id : each));
  return [PUBLIC, 'as:Public', 'Public'].some((name) => addressees.includes(name));
}

/** Open to all, but kept out of public timelines. */
export function isUnlisted(post: Document): boolean {
  return isPublic(post) && !isPublic({ to: post.to });
}

export function isSameOrigin(one: string, other: string): boolean {
  return isPlainUrl(one) && isPlainUrl(other) && new URL(one).origin === new URL(other).origin;
}

export function isoDate(time: number): string {
  return new Date(time).toISOString();
}
