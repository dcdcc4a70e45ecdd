import { tagRoute } from '../../../base/http/urls.js';
import { SITE } from '../links.js';
import { tagKey } from '../tags.js';
import type { Line, Link } from './lines.js';
import type { Reading } from './read.js';

interface Hashtagged {
  html: string;
  hashtags: string[];
}

const TAG_PAGE = SITE + tagRoute('');

/** Whether a link with this label is a hashtag. */
export function isHashtag({ url }: Link, label: string): boolean {
  return url.startsWith(TAG_PAGE) && /^[#＃]\S+$/.test(label);
}

function tagLinks(lines: Line[]): Set<string> {
  const links = lines.flatMap(({ runs }) =>
    runs.flatMap(({ link, text }) => (link && isHashtag(link, text) ? link.url : [])),
  );
  return new Set(links);
}

/** A hashtag that is only in a fold becomes a plain word: the tag's page and feeds would give it away. */
export function withoutFoldedHashtags({ html, hashtags }: Hashtagged, { lines, folded }: Reading): Hashtagged {
  const hidden = tagLinks(folded.lines);
  if (hidden.size === 0) return { html, hashtags };
  for (const url of tagLinks(lines)) hidden.delete(url);
  return {
    html: html.replace(/<a href="([^"]*)">([#＃][^<]*)<\/a>/g, (link, url: string, label: string) =>
      hidden.has(url) ? label : link,
    ),
    hashtags: hashtags.filter((name) => !hidden.has(SITE + tagRoute(tagKey(name)))),
  };
}
