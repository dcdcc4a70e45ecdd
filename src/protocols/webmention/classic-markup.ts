import type { CheerioAPI } from 'cheerio';

type Element = ReturnType<ReturnType<CheerioAPI['root']>['children']>[number];

/** Where WordPress's themes, and others with classic microformats, keep what an h-entry's properties would. */
const CLASSIC = {
  'e-content': '.entry-content',
  'p-name': '.entry-title, .wp-block-post-title',
  'p-summary': '.entry-summary',
  'p-author': '.author, .wp-block-post-author__name, .wp-block-post-author-name',
  'dt-published': '.published, time.entry-date, .wp-block-post-date time',
  'dt-updated': '.updated',
  'u-url': 'a[rel~="bookmark"]',
};

const ENTRIES = '.hentry, .h-entry';
const isRoot = ({ attribs }: Element): boolean => /(^| )(h-[a-z-]+|hentry|vcard)( |$)/.test(attribs.class ?? '');
const isProperty = ({ attribs }: Element): boolean => /(^| )[pu]-[a-z]/.test(attribs.class ?? '');

/** What matches within a microformat, and not within one that is nested in it. */
function ownElements($: CheerioAPI, root: Element, selector: string): Element[] {
  const found = $(root).find(selector).toArray();
  return found.filter((element) => $(element).parents().toArray().find(isRoot) === root);
}

function upgrade($: CheerioAPI, root: Element): void {
  $(root).removeClass('hentry').addClass('h-entry');
  for (const [modern, classic] of Object.entries(CLASSIC)) {
    const name = modern.slice(modern.indexOf('-'));
    if (ownElements($, root, `.${modern}, .p${name}, .u${name}`).length > 0) continue;
    $(ownElements($, root, classic).slice(0, 1)).addClass(modern);
  }
}

/**
 * Makes one h-entry of the post that holds `link`. A theme writes classic markup and a plug-in adds the modern kind,
 * on the same element or another. Parsers then see two entries, or pass the classic properties over.
 */
export function upgradeClassicMarkup($: CheerioAPI, link: Element): void {
  const [inner, outer] = $(link).parents(ENTRIES).toArray();
  const isClassic = (entry: Element): boolean => $(entry).hasClass('hentry');
  const isPair = inner && outer && isClassic(inner) !== isClassic(outer) && ownElements($, outer, ENTRIES).length === 1;
  if (isPair && !isProperty(inner) && !$(inner).is('.comment, .comment *')) {
    $(inner).removeClass('hentry h-entry');
    $(outer).addClass('hentry');
  }
  // Block themes mark the content, and no entry around it.
  if (!inner && $(link).parents('.entry-content').length > 0) $('body').addClass('hentry');
  for (const root of $('.hentry').toArray()) upgrade($, root);
}
