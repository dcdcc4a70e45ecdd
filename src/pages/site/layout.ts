import type { Context } from '../../base/context.js';
import { ALL_FEED_FORMATS, FEED_FORMATS, feedRoute } from '../../base/http/feed-urls.js';
import { type Link, linkHeader } from '../../base/http/headers.js';
import type { Page } from '../../base/http/serving/representation.js';
import { HTML, renderView } from '../../base/http/serving/views.js';
import type { Alternate } from '../../core/notes/alternates.js';
import type { Tag } from '../../core/notes/tags.js';
import { avatarUrl } from '../../core/settings/avatar.js';
import { isSection, SECTIONS, type Section } from '../../core/settings/sections.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { type Words, wordsIn } from '../../core/words/words.js';
import { providerLinks } from '../../protocols/indieauth/advertised.js';
import { assetPath, iconPath, stylesheets } from './assets.js';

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

function discoveryLinks(context: Context): Link[] {
  const { urls } = context;
  return [
    { rel: 'micropub', href: urls.absolute('/micropub') },
    { rel: 'webmention', href: urls.absolute('/webmention') },
    ...providerLinks(context),
  ];
}

function menuLinks({ urls }: Context, { menu }: SiteSettings, words: Words, head: Head): object[] {
  return menu.map(({ label, url }) => {
    const section = isSection(url) ? SECTIONS[url] : undefined;
    return {
      label: label || (section && words.text(section)),
      href: url.startsWith('/') ? urls.path(url) : url,
      isCurrent: url === head.route || (section !== undefined && section === head.section),
    };
  });
}

/** Renders a view in views/site/ inside the public layout. */
export function sitePage(context: Context, settings: SiteSettings, view: string, head: Head, data: object = {}): Page {
  const { urls } = context;
  const site = settings.avatar ? { ...settings, avatar: avatarUrl(context, settings.avatar) } : settings;
  const words = wordsIn(site.language);
  const links = discoveryLinks(context);
  const feeds = (head.tag ? [head.tag, undefined] : [undefined]).flatMap((tag) =>
    ALL_FEED_FORMATS.map((format) => ({
      type: FEED_FORMATS[format].type,
      title: `${tag ? `#${tag.name}` : site.name} (${FEED_FORMATS[format].label})`,
      href: urls.absolute(feedRoute(format, tag?.tag)),
    })),
  );
  const author = site.author || site.name;
  const body = renderView(`site/${view}`, { site, urls, words, head, author, ...data });
  const own = [head.stylesheet ?? '', body.includes('class="hljs-') ? 'code.css' : ''];
  const styles = stylesheets(site, own).map((name) => assetPath(urls, site, name));
  const menu = menuLinks(context, site, words, head);
  const icon = iconPath(urls, settings);
  const html = renderView('site/layout', { site, urls, words, head, links, feeds, styles, icon, menu, body });
  return { type: HTML, body: html, headers: { Link: linkHeader(links) } };
}
