import type { Context } from '../../base/context.js';
import { shorten, unescapeHtml } from '../../base/text.js';
import { withoutCards } from '../../core/cards/markup.js';
import { expandLinks } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { formatMoment } from './dates.js';
import { sectionHead } from './indexes.js';
import type { Timeline } from './timeline.js';

/** A narrower picture is an emoji, a badge or a counter. */
const MIN_WIDTH = 100;

interface PhotoView {
  id: string;
  src: string;
  srcset: string;
  alt: string;
  caption: string;
  date: string;
  notePath: string;
}

function photosOf({ urls }: Context, site: SiteSettings, note: ShownNote): PhotoView[] {
  // Just after an upgrade, a note may not yet be known to have a warning.
  if (note.html.includes('<details class="warning"')) return [];
  const images = expandLinks(withoutCards(note.html), urls).match(/<img [^>]*>/g) ?? [];
  return images.flatMap((tag, index) => {
    const attribute = (name: string): string => unescapeHtml(new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '');
    const src = attribute('src');
    if (!/^https?:/.test(src) || Number(attribute('width') || MIN_WIDTH) < MIN_WIDTH) return [];
    return {
      id: `${note.id}-${index + 1}`,
      src,
      srcset: attribute('srcset'),
      alt: attribute('alt'),
      caption: shorten(note.title ?? note.excerpt, 140),
      date: formatMoment(site, note.publishedAt, 'day'),
      notePath: urls.path(permalinkRoute(note)),
    };
  });
}

export function photoTimeline(context: Context, site: SiteSettings): Timeline {
  return {
    scope: { only: 'photos' },
    head: { ...sectionHead(site, '/photos'), stylesheet: 'photos.css' },
    view: 'photos',
    mayBeEmpty: true,
    data: (notes) => ({ photos: notes.flatMap((note) => photosOf(context, site, note)) }),
  };
}
