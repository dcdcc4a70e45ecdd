import {
  DATES,
  FULL_TEXTS,
  PICTURES,
  SHORT_TEXTS,
  TITLES,
  UPDATES,
} from '../../../../protocols/feeds/reading/elements.js';
import type { Element } from '../../../../protocols/feeds/reading/xml.js';

const READ = new Set([FULL_TEXTS, SHORT_TEXTS, TITLES, DATES, UPDATES, PICTURES].flat());
const ALSO_READ =
  /^(guid|id|(atom:|feedburner:orig)?link|category|dc:(subject|creator)|author|enclosure|media:(content|rating)|app:control|thr:in-reply-to|blogger:(type|status|filename|trashed|metadescription))$/;
/** These count comments or tell programs where to look, and say nothing to a reader. */
const FOR_PROGRAMS =
  /^(comments|created|post-id|thr:total|blogger:created|app:edited|(wfw|slash|trackback|pingback|gd):.*)$/;

/** The names of an item's elements that hold something and are not read. */
export function unreadIn({ children }: Element): string[] {
  const names = children
    .filter(
      ({ text, attributes, children }) => text.trim() || children.length > 0 || Object.keys(attributes).length > 0,
    )
    .map(({ name }) => name)
    .filter((name) => !READ.has(name) && !ALSO_READ.test(name) && !FOR_PROGRAMS.test(name) && name !== 'media:group');
  return [...new Set(names)];
}
