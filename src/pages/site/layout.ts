import type { Context } from '../../base/context.js';
import { ALL_FEED_FORMATS, FEED_FORMATS, feedRoute } from '../../base/http/feed-urls.js';
import { type Link, linkHeader } from '../../base/http/headers.js';
import type { Page } from '../../base/http/serving/representation.js';
import { HTML, renderView } from '../../base/http/serving/views.js';
import type { Tag } from '../../core/notes/tags.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { providerLinks } from '../../protocols/indieauth/advertised.js';
import { assetPath } from './assets.js';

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
  /** A further file in static/. */
  stylesheet?: string;
  section?: 'tags' | 'archive' | 'search';
  /** Its feeds are offered before the site's. */
  tag?: Tag;
}

function discoveryLinks(context: Context): Link[] {
  const { urls } = context;
  return [
    { rel: 'micropub', href: urls.absolute('/micropub') },
    { rel: 'webmention', href: urls.absolute('/webmention') },
    ...providerLinks(context),
  ];
}

/** Renders a view in views/site/ inside the public layout. */
export function sitePage(context: Context, site: SiteSettings, view: string, head: Head, data: object = {}): Page {
  const { urls } = context;
  const links = discoveryLinks(context);
  const feeds = (head.tag ? [head.tag, undefined] : [undefined]).flatMap((tag) =>
    ALL_FEED_FORMATS.map((format) => ({
      type: FEED_FORMATS[format].type,
      title: `${tag ? `#${tag.name}` : site.name} (${FEED_FORMATS[format].label})`,
      href: urls.absolute(feedRoute(format, tag?.tag)),
    })),
  );
  const author = site.author || site.name;
  const body = renderView(`site/${view}`, { site, urls, head, author, ...data });
  const asset = (name: string): string => assetPath(urls, site, name);
  const html = renderView('site/layout', { site, urls, head, links, feeds, asset, body });
  return { type: HTML, body: html, headers: { Link: linkHeader(links) } };
}
