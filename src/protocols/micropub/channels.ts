import { InvalidInput } from '../../base/errors.js';
import { textOf, type Value } from '../../core/notes/properties.js';

/** With the uids that the Micro.blog app sends unasked. */
export const CHANNELS = [
  { uid: 'default', name: 'Notes' },
  { uid: 'pages', name: 'Pages' },
] as const;

type Channel = (typeof CHANNELS)[number]['uid'];

/** The one channel that `values` name, if they are not blank. Apps have many names for the default one. */
export function channelIn(values: Value[]): Channel | undefined {
  const words = values.map((value) => textOf(value).trim().toLowerCase()).filter(Boolean);
  const named = words.map((word): Channel => (word === 'pages' ? word : 'default'));
  if (named.includes('pages') && named.includes('default')) {
    throw new InvalidInput('mp-channel', '"mp-channel" must name one channel only.');
  }
  return named[0];
}
