import type { Context } from '../../base/context.js';
import { shorten } from '../../base/text.js';
import { expandLinks } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { readHtml } from '../../core/notes/reading/read.js';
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
  const images = readHtml(note.html).media.filter(({ element }) => element === 'img');
  return images.flatMap(({ url, alt, attribs }, index) => {
    const src = expandLinks(url, urls);
    if (!/^https?:/.test(src) || Number(attribs.width || MIN_WIDTH) < MIN_WIDTH) return [];
    return {
      id: `${note.id}-${index + 1}`,
      src,
      srcset: expandLinks(attribs.srcset ?? '', urls),
      alt,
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
