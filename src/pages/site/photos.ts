import type { Context } from '../../base/context.js';
import { shorten } from '../../base/text.js';
import { expandLinks } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { readHtml } from '../../core/notes/reading/read.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { wordsIn } from '../../core/words/words.js';
import { formatMoment } from './dates.js';
import { sectionHead } from './indexes.js';
import type { Timeline } from './timeline.js';
import { MIN_PHOTO_WIDTH, type Slide } from './viewer.js';

type PhotoView = Slide & { date: string };

function photosOf({ urls }: Context, site: SiteSettings, note: ShownNote): PhotoView[] {
  // Just after an upgrade, a note may not yet be known to have a warning.
  if (note.html.includes('<details class="warning"')) return [];
  const images = readHtml(note.html).media.filter(({ element }) => element === 'img');
  const date = formatMoment(site, note.publishedAt, 'day');
  const link = { href: urls.path(permalinkRoute(note)), label: `${date} · ${wordsIn(site.language).text('openNote')}` };
  return images.flatMap(({ url, alt, attribs }, index) => {
    const src = expandLinks(url, urls);
    if (!/^https?:/.test(src) || Number(attribs.width || MIN_PHOTO_WIDTH) < MIN_PHOTO_WIDTH) return [];
    return {
      id: `${note.id}-${index + 1}`,
      src,
      srcset: expandLinks(attribs.srcset ?? '', urls),
      alt,
      caption: shorten(note.title ?? note.excerpt, 140),
      date,
      link,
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
