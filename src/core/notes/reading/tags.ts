import { percentDecode, tagRoute } from '../../../base/http/urls.js';
import { SITE } from '../links.js';
import type { ShownNote } from '../note.js';
import { tagKey } from '../tags.js';
import type { Line, Link } from './lines.js';
import { readHtml } from './read.js';

const TAG_PAGE = SITE + tagRoute('');

/** Whether a link with this label is a hashtag. */
export function isHashtag({ url }: Link, label: string): boolean {
  return url.startsWith(TAG_PAGE) && /^[#＃]\S+$/.test(label);
}

function linkedTags(lines: Line[]): Set<string> {
  const urls = lines.flatMap(({ runs }) =>
    runs.flatMap(({ link }) => (link?.url.startsWith(TAG_PAGE) ? link.url : [])),
  );
  return new Set(urls.map((url) => percentDecode(url.slice(TAG_PAGE.length))));
}

/** A note's tags, less the hashtags that are only inside a fold. */
export function unfoldedTags({ tags, html }: Pick<ShownNote, 'tags' | 'html'>): string[] {
  if (tags.length === 0 || !html.includes('<details')) return tags;
  const { lines, folded } = readHtml(html);
  const [open, hidden] = [linkedTags(lines), linkedTags(folded.lines)];
  return tags.filter((name) => open.has(tagKey(name)) || !hidden.has(tagKey(name)));
}
