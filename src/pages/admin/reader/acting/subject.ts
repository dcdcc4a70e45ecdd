import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../../base/context.js';
import { field } from '../../../../base/http/serving/fields.js';
import { addressesOf, findEntryAt } from '../../../../core/reader/post-addresses.js';
import { type Entry, findEntry } from '../../../../core/reader/timeline.js';
import { returnPlace } from '../../../../core/sessions/return-address.js';

/** The post that a request acts on. It has no `entry` once it has left the reader. */
export interface Subject {
  address: string;
  entry?: Entry;
  /** Now, or when the form was made: what was written for one person never goes further. */
  isPrivate: boolean;
  /** The admin route that shows the post. */
  back: string;
}

export function subjectOf(entry: Entry, back: string): Subject {
  return { address: addressesOf(entry)[0] ?? '', entry, isPrivate: entry.post.isPrivate, back };
}

export function actingRoute(action: 'react' | 'reply', { address, entry, isPrivate, back }: Subject): string {
  const query = { post: address, entry: String(entry?.id ?? ''), ...(isPrivate && { private: '1' }), back };
  return `/admin/reader/${action}?${new URLSearchParams(query)}`;
}

/** The address has the last word, since a cache that was made anew may have given the id to another post. */
export function requestedSubject(context: Context, { query }: FastifyRequest): Subject {
  const address = field(query, 'post');
  const isIt = (found?: Entry): boolean => found !== undefined && addressesOf(found).includes(address);
  const byId = findEntry(context, Number(field(query, 'entry')) || 0);
  const entry = isIt(byId) ? byId : [findEntryAt(context, address)].find(isIt);
  const isPrivate = field(query, 'private') !== '' || entry?.post.isPrivate === true;
  return { address, entry, isPrivate, back: returnPlace(field(query, 'back')) || '/admin/reader' };
}
