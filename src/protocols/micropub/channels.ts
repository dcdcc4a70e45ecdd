import { InvalidInput } from '../../base/errors.js';
import { shorten } from '../../base/text.js';
import { textOf, type Value } from '../../core/notes/properties.js';

/** With the uids that the Micro.blog app sends unasked. */
export const CHANNELS = [
  { uid: 'default', name: 'Notes' },
  { uid: 'pages', name: 'Pages' },
] as const;

type Channel = (typeof CHANNELS)[number]['uid'];

/** What other servers call the default channel. */
const SYNONYMS = ['notes', 'posts'];

/** The one channel that `values` name, if they are not blank. */
export function channelIn(values: Value[]): Channel | undefined {
  const named = values.flatMap((value) => {
    const word = textOf(value).trim().toLowerCase();
    if (value === null || (typeof value === 'string' && !word)) return [];
    const channel = CHANNELS.find(({ uid }) => uid === (SYNONYMS.includes(word) ? 'default' : word));
    if (channel) return channel.uid;
    const given = shorten(JSON.stringify(value), 60);
    throw new InvalidInput('mp-channel', `"mp-channel" is ${given}. It must be one of: default, pages.`);
  });
  if (new Set(named).size > 1) throw new InvalidInput('mp-channel', '"mp-channel" must name one channel only.');
  return named[0];
}
