import { POST_TYPES } from '../../core/notes/post-type.js';

/** Kinds of post that apps offer, and that are notes here, each known by one property. Apps differ on the names. */
export const ACTIVITY_TYPES = new Map([
  ['watch', 'watch-of'],
  ['read', 'read-of'],
  ['listen', 'listen-of'],
  ['game', 'play-of'],
  ['eat', 'ate'],
  ['food', 'ate'],
  ['drink', 'drank'],
]);

const NAMES: Record<string, string> = { rsvp: 'RSVP', checkin: 'Check-in' };

/** Clients hide the kinds of post that are not in this list. A page is chosen as a channel. */
export const POST_TYPE_LIST = [...POST_TYPES.filter((type) => type !== 'page'), ...ACTIVITY_TYPES.keys()].map(
  (type) => ({ type, name: NAMES[type] ?? type.replace(/./, (first) => first.toUpperCase()) }),
);
