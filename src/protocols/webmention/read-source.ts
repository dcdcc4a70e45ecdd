import { cleanLine } from '../../base/text.js';
import type { Reading } from '../../core/responses/response.js';
import { cleanReading, RESPONSE_LENGTHS } from '../../core/responses/sanitize.js';
import { authorOf, ownerName } from './authorship.js';
import { upgradeClassicMarkup } from './classic-markup.js';
import { markAsDisplayed } from './displayed-text.js';
import { type FetchedPage, loadPage, microformatsOf, respell } from './page.js';
import { chooseEntry, readEntry } from './read-entry.js';

export type Finding = 'gone' | 'unlinked' | { reading: Reading; authorPage?: string };

const LINKS = 'a[href], area[href], link[href], img[src], audio[src], video[src], source[src]';

const BARE_MENTION: Reading = {
  type: 'mention',
  rsvp: null,
  authorName: '',
  authorUrl: '',
  title: '',
  html: '',
  publishedAt: null,
};

function holdsValue(json: string, target: string): boolean {
  let found = false;
  try {
    JSON.parse(json, (_key, value: unknown) => {
      found ||= typeof value === 'string' && respell(value) === respell(target);
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return found;
}

function readHtml(page: FetchedPage, target: string): Finding {
  const $ = loadPage(page);
  if (/^\s*410\b/.test($('meta[http-equiv="status" i]').attr('content') ?? '')) return 'gone';
  const href = respell(new URL(target).href);
  const links = $(LINKS).filter((_, { attribs }) => respell(attribs.href ?? attribs.src ?? '') === href);
  // A page can repeat the link outside its post.
  const link = links.filter('.hentry *, .h-entry *, .entry-content *')[0] ?? links[0];
  if (!link) return 'unlinked';

  upgradeClassicMarkup($, link);
  markAsDisplayed($);
  const microformats = microformatsOf($, page.url);
  const entry = chooseEntry(microformats, page.url, target);
  const author = authorOf(microformats, entry?.item, entry?.parent);
  const said = entry ? readEntry(entry.item, page.url, target) : { ...BARE_MENTION, title: $('title').first().text() };
  const reading = cleanReading({ ...said, authorName: author.name, authorUrl: author.url, authorFace: author.face });
  return { reading, authorPage: author.page && reading.authorUrl };
}

export function readSource({ page, target }: { page: FetchedPage; target: string }): Finding {
  if (page.format === 'html') return readHtml(page, target);
  const isLinked =
    page.format === 'json' ? holdsValue(page.text, target) : respell(page.text).includes(respell(target));
  return isLinked ? { reading: BARE_MENTION } : 'unlinked';
}

export function readAuthor(page: FetchedPage): string {
  return cleanLine(ownerName(microformatsOf(loadPage(page), page.url), page.url), RESPONSE_LENGTHS.name);
}

/** Strangers write these pages, so both readers are run through `runGuarded`. */
export const READ_SOURCE = { module: import.meta.url, run: readSource };
export const READ_AUTHOR = { module: import.meta.url, run: readAuthor };
