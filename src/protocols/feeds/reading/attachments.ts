import type { Attachment, Post } from '../../../core/reader/post.js';
import type { Enclosure, Item } from './item.js';
import { fileName } from './xml-media.js';

const MAX_ENCLOSURES = 100;
const KINDS: [Attachment['kind'], string, RegExp][] = [
  ['photo', 'image', /\.(jpe?g|png|gif|webp|avif)$/i],
  ['audio', 'audio', /\.(mp3|m4a|aac|og[ga]|opus|flac|wav)$/i],
  ['video', 'video', /\.(mp4|m4v|mov|webm)$/i],
];
/** YouTube encloses its Flash player. */
const PLAYER = /^https?:\/\/(www\.)?youtube\.com\/v\//;

/** Types are often missing or wrong, and then the file's name tells. */
function kindOf({ kind, url }: Enclosure): Attachment['kind'] {
  const found = KINDS.find(([, type]) => type === kind) ?? KINDS.find(([, , ending]) => ending.test(fileName(url)));
  return found?.[0] ?? 'file';
}

/** What an item has beside `html`, each thing once. An article's one picture is its cover, and an episode's its poster. */
export function mediaOf(item: Item, html: string, isArticle: boolean): Pick<Post, 'attachments' | 'coverUrl'> {
  const shown = new Set([...html.matchAll(/\ssrc=["']?([^"'\s<>]+)/gi)].map(([, url = '']) => fileName(url)));
  const found = new Map<string, Attachment>();
  for (const enclosure of item.enclosures.slice(0, MAX_ENCLOSURES)) {
    const { url, alt, width, height, seconds, isAlternative } = enclosure;
    const kind = kindOf(enclosure);
    if (!url || (isAlternative && found.size > 0) || PLAYER.test(url) || shown.has(fileName(url))) continue;
    // News sites enclose one picture in several sizes.
    const name = kind === 'photo' && isArticle ? fileName(url) : url;
    const plays = kind === 'audio' || kind === 'video';
    const player = plays && { seconds, posterUrl: enclosure.posterUrl || item.coverUrl };
    const known = found.get(name);
    if (!known || (width ?? 0) > (known.width ?? 0)) found.set(name, { kind, url, alt, width, height, ...player });
    else known.alt ||= alt;
  }
  const attachments = [...found.values()];
  const [first] = attachments;
  if (isArticle && first?.kind === 'photo' && attachments.length === 1 && !first.alt)
    return { attachments: [], coverUrl: first.url };
  const isCovered = attachments.some(({ kind }) => kind !== 'file') || shown.has(fileName(item.coverUrl));
  return { attachments, coverUrl: (!isCovered && item.coverUrl) || undefined };
}
