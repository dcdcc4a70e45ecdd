import { tagRoute, type Urls } from '../../base/http/urls.js';
import { withoutCards } from '../../core/cards/markup.js';
import { withFormulaSources } from '../../core/notes/formulas.js';
import { SITE, shownHtml } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute, permalinkUrl } from '../../core/notes/permalinks.js';
import { tagKey } from '../../core/notes/tags.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { wordsIn } from '../../core/words/words.js';
import { formatMoment } from './dates.js';
import { withViewer } from './viewer.js';

/** In a list, a note with more text or more markup shows as its excerpt, so that the page stays short and small. */
const LISTED_TEXT_LENGTH = 2500;
const LISTED_HTML_LENGTH = 6000;
/** A shorter excerpt cannot stand for its note: it is a content warning, or the caption of an album. */
const MIN_EXCERPT_LENGTH = 100;

export interface EntryView {
  url: string;
  path: string;
  title: string | null;
  /** Absent when only the excerpt is shown. */
  html: string | undefined;
  /** What its photos open in. It goes at the end of the page. */
  viewer?: string;
  excerpt: string;
  datetime: string;
  date: string;
  /** `inline`: the text already links to it as a hashtag. */
  tags: { name: string; path: string; inline: boolean }[];
}

function isTooLongToList(note: ShownNote): boolean {
  if (note.html.length <= LISTED_TEXT_LENGTH || note.excerpt.length <= MIN_EXCERPT_LENGTH) return false;
  // Colours for code, cards and the markup of formulas are not the author's doing.
  const html = withFormulaSources(withoutCards(note.html)).replace(/<span class="hljs-[^>]*>|<\/span>/g, '');
  return html.length > LISTED_HTML_LENGTH || html.replace(/<[^>]*>/g, '').trim().length > LISTED_TEXT_LENGTH;
}

export function entryView(urls: Urls, site: SiteSettings, note: ShownNote, place: 'list' | 'page'): EntryView {
  const isCut = place === 'list' && isTooLongToList(note);
  return {
    url: permalinkUrl(urls, note),
    path: urls.path(permalinkRoute(note)),
    title: note.title,
    html: isCut ? undefined : shownHtml(note, urls, place),
    excerpt: note.excerpt,
    datetime: new Date(note.publishedAt).toISOString(),
    date: formatMoment(site, note.publishedAt),
    tags: note.tags.map((name) => {
      const route = tagRoute(tagKey(name));
      return { name, path: urls.path(route), inline: !isCut && note.html.includes(`"${SITE}${route}"`) };
    }),
  };
}

/** For a page of the site that shows the note's body. */
export function entryWithViewer(urls: Urls, site: SiteSettings, note: ShownNote, place: 'list' | 'page'): EntryView {
  const entry = entryView(urls, site, note, place);
  return entry.html?.includes('<img ')
    ? { ...entry, ...withViewer(entry.html, note.id, wordsIn(site.language)) }
    : entry;
}
