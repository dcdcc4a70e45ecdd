import type { Context } from '../../base/context.js';
import type { Page } from '../../base/http/serving/representation.js';
import { HTML, renderView } from '../../base/http/serving/views.js';
import type { Alternate } from '../../core/notes/alternates.js';
import type { Tag } from '../../core/notes/tags.js';
import type { SECTIONS, Section } from '../../core/settings/sections.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { frameOf } from './frame.js';
import { withLightPhotos } from './light-photos.js';

/** What the layout needs to know of a page. */
export interface Head {
  /** Absent on the home page. */
  title?: string;
  /** The canonical route. A page with none is kept out of search engines. */
  route?: string;
  description?: string;
  image?: string;
  /** Set for a note. */
  published?: string;
  /** The author's name in the fediverse, for a note. */
  creator?: string;
  alternates?: Alternate[];
  /** A further file in static/. */
  stylesheet?: string;
  section?: (typeof SECTIONS)[Section];
  /** Its feeds are offered before the site's. */
  tag?: Tag;
}

/** Renders a view in views/site/ inside the public layout. */
export function sitePage(context: Context, settings: SiteSettings, view: string, head: Head, data: object = {}): Page {
  const { urls } = context;
  const frame = frameOf(context, settings);
  const { site, words, icon, footer } = frame;
  const body = renderView(`site/${view}`, { site, urls, words, head, author: site.author || site.name, ...data });
  const html = renderView('site/layout', {
    site,
    urls,
    words,
    head,
    icon,
    styles: frame.styles(
      head.stylesheet ?? '',
      body.includes('class="hljs-') ? 'code.css' : '',
      body.includes('<details class="write-comment"') ? 'comments.css' : '',
      body.includes('class="lightbox"') ? 'viewer.css' : '',
      body.includes('<math') ? 'formulas.css' : '',
    ),
    links: frame.links(head.tag),
    masthead: frame.masthead(!head.title, head.route, head.section),
    body: withLightPhotos(context, body),
    footer,
  });
  return { type: HTML, body: html, headers: frame.headers };
}
