import { hostOf, isWebUrl } from '../../../base/http/urls.js';
import { firstOf, named } from './elements.js';
import { childText, type Element } from './xml.js';

/** What a feed says of where it is. */
export interface Origin {
  home: string;
  /** Its `xml:base`, or empty. */
  base: string;
}

export interface Addresses {
  /** Where the post was. */
  address: string;
  /** What it is about, in a link blog. */
  about?: string;
  /** What else it points to. */
  related: string[];
  /** Its address as RSS's rules alone tell it. Posts' keys hold it, so it can never be told another way. */
  stated: string;
}

export function resolve(link: string, base: string): string {
  return link && base && URL.canParse(link, base) ? new URL(link, base).href : link;
}

/** What relative addresses start from inside the last of these elements, each within the one before. Empty if none says. */
export function baseOf(feed: Origin, ...elements: (Element | undefined)[]): string {
  const bases = [feed.base, ...elements.map((element) => element?.attributes['xml:base'] ?? '')].filter(Boolean);
  return bases.length > 0 ? bases.reduce((outer, inner) => resolve(inner, outer), feed.home) : '';
}

/** In a link blog's feed the link is what the post is about. Its guid, or in Atom another link, is where it was. */
export function addressesOf(item: Element, feed: Origin): Addresses {
  const absolute = (link: string, element?: Element): string => resolve(link, baseOf(feed, item, element) || feed.home);
  const linked = (wanted: RegExp): string[] =>
    named(item, 'link', 'atom:link')
      .filter(({ attributes: { rel = 'alternate', href } }) => wanted.test(rel) && href)
      .map((link) => absolute(link.attributes.href ?? '', link));
  const [guid] = named(item, 'guid').filter(
    ({ text, attributes }) => isWebUrl(text.trim()) && attributes.isPermaLink !== 'false',
  );
  const permalink = guid?.text.trim() ?? '';
  const written = absolute(firstOf(item, 'feedburner:origlink', 'link', 'blogger:filename'));
  const link = written || linked(/^alternate$/)[0] || absolute(permalink);
  const isOwn = (url: string): boolean => isWebUrl(url) && hostOf(url) === hostOf(feed.home);
  const related = linked(/^(related|via)$/);
  const candidates = [permalink, ...linked(/^related$/), ...linked(/^(alternate|shorturl)$/), childText(item, 'id')];
  const own = isOwn(link) || !isWebUrl(link) ? undefined : candidates.find(isOwn);
  return {
    address: own ?? link,
    about: own && link,
    related: related.filter((url) => isWebUrl(url) && url !== own && url !== link),
    stated: own === permalink ? permalink : link,
  };
}
