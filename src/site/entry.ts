import { noteRoute, tagRoute, type Urls } from '../http/urls.js';
import { expandLinks, SITE } from '../notes/links.js';
import type { ShownNote } from '../notes/note.js';
import { tagKey } from '../notes/tags.js';
import type { SiteSettings } from '../settings/store.js';
import { formatMoment } from './dates.js';

/** In a list, a longer note shows as its excerpt, so that the page stays small. */
const LISTED_HTML_LENGTH = 6000;

export interface EntryView {
  url: string;
  path: string;
  title: string | null;
  /** Absent when only the excerpt is shown. */
  html: string | undefined;
  excerpt: string;
  datetime: string;
  date: string;
  /** `inline`: the text already links to it as a hashtag. */
  tags: { name: string; path: string; inline: boolean }[];
}

export function entryView(urls: Urls, site: SiteSettings, note: ShownNote, place: 'list' | 'page'): EntryView {
  const isCut = place === 'list' && note.html.length > LISTED_HTML_LENGTH && note.excerpt.length > 100;
  return {
    url: urls.note(note.slug),
    path: urls.path(noteRoute(note.slug)),
    title: note.title,
    html: isCut ? undefined : expandLinks(note.html, urls),
    excerpt: note.excerpt,
    datetime: new Date(note.publishedAt).toISOString(),
    date: formatMoment(site, note.publishedAt),
    tags: note.tags.map((name) => {
      const route = tagRoute(tagKey(name));
      return { name, path: urls.path(route), inline: !isCut && note.html.includes(`"${SITE}${route}"`) };
    }),
  };
}
