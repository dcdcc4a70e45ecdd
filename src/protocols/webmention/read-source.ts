import type { Reading } from '../../core/mentions/mention.js';
import { cleanLine, cleanReading, MENTION_LENGTHS } from '../../core/mentions/sanitize.js';
import { authorOf, ownerName } from './authorship.js';
import { type FetchedPage, loadPage, microformatsOf } from './page.js';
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
      found ||= value === target;
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return found;
}

function readHtml(page: FetchedPage, target: string): Finding {
  const $ = loadPage(page);
  if (/^\s*410\b/.test($('meta[http-equiv="status" i]').attr('content') ?? '')) return 'gone';
  const { href } = new URL(target);
  const links = $(LINKS).toArray();
  if (!links.some(({ attribs }) => attribs.href === href || attribs.src === href)) return 'unlinked';

  const microformats = microformatsOf($, page.url);
  const entry = chooseEntry(microformats, page.url, target);
  const author = authorOf(microformats, entry?.item, entry?.parent);
  const said = entry ? readEntry(entry.item, target) : { ...BARE_MENTION, title: $('title').first().text() };
  const reading = cleanReading({ ...said, authorName: author.name, authorUrl: author.url });
  return { reading, authorPage: author.page && reading.authorUrl };
}

export function readSource({ page, target }: { page: FetchedPage; target: string }): Finding {
  if (page.format === 'html') return readHtml(page, target);
  const isLinked = page.format === 'json' ? holdsValue(page.text, target) : page.text.includes(target);
  return isLinked ? { reading: BARE_MENTION } : 'unlinked';
}

export function readAuthor(page: FetchedPage): string {
  return cleanLine(ownerName(microformatsOf(loadPage(page), page.url), page.url), MENTION_LENGTHS.name);
}

/** Strangers write these pages, so both readers are run through `runGuarded`. */
export const READ_SOURCE = { module: import.meta.url, run: readSource };
export const READ_AUTHOR = { module: import.meta.url, run: readAuthor };
