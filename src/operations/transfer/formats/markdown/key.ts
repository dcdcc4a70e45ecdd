// What makes a key has to stay as it is, or what was imported before would come in twice.

import { withoutScheme } from '../../../../base/http/urls.js';
import { oneLine } from '../../../../base/text.js';
import { readDate } from '../../../../core/notes/dates.js';
import { isBadFile } from '../../bad-file.js';
import { digest } from '../../post.js';
import type { Reading } from '../../reading.js';
import { parseData, splitDocument } from '../../text/front-matter.js';
import { Fields } from './fields.js';
import type { Location } from './location.js';
import type { Page } from './page.js';
import type { Site } from './site.js';

const OPENING_LENGTH = 80;

function byWording(stem: string, day: string | undefined, title: string, body: string): unknown[] {
  return [stem.toLowerCase(), day, title, oneLine(body).slice(0, OPENING_LENGTH)];
}

/** The key, and the one for a post that finds it taken. */
function keysOf(facts: unknown[], folders: string, body: string): [string, string] {
  const key = `markdown:${digest(JSON.stringify(facts))}`;
  return [key, `${key}:${digest(folders + oneLine(body))}`];
}

/** No part of it depends on the packing. A site with no address of its own is told from others by what it says. */
export function keyOf(reading: Reading, site: Site, { fields, location, date }: Page, body: string): string {
  const folders = [...(site.content === `${site.root}source/` ? ['source'] : []), ...location.folders].join('/');
  const isKnown = site.statedUrl !== '' && !/\/\/(localhost|example\.(org|com))\b/.test(site.statedUrl);
  const facts = isKnown
    ? [withoutScheme(site.statedUrl), folders.toLowerCase(), location.stem.toLowerCase()]
    : byWording(location.stem, date?.text.slice(0, 10), fields.text('title'), body);
  // Never one of `formerKeys`, which tell that a note was misread.
  const [key, other] = keysOf(site.generator === 'pelican' ? ['pelican', ...facts] : facts, folders, body);
  return reading.has(key) ? other : key;
}

/** The keys that 1.1.0 gave a file. It knew neither Pelican's settings, nor a header with no fence, nor `published_date`. */
export function formerKeys({ stem, folders, date }: Location, text: string): string[] {
  try {
    const { head, body } = splitDocument(text);
    const fields = new Fields(head && parseData(head.syntax, head.source));
    const written = fields.text('date') || date;
    const day = written ? readDate('date', written, 'UTC').text.slice(0, 10) : undefined;
    return keysOf(byWording(stem, day, fields.text('title'), body), folders.join('/'), body).reverse();
  } catch (error) {
    // Then it failed, and made no note.
    if (isBadFile(error)) return [];
    throw error;
  }
}
