import type { ReadDate } from '../../../../core/notes/dates.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { type Document, parseData } from '../../text/front-matter.js';
import { formerPath, type Location, locationOf } from './address.js';
import { Fields } from './fields.js';
import { sharedValuesOf } from './folder-defaults.js';
import { termsOf } from './properties.js';
import type { Site } from './site.js';

/** What a Markdown file's front matter and place say, before its body is looked at. */
export interface Page {
  fields: Fields;
  location: Location;
  date?: ReadDate;
  /** Where it was served: percent-encoded, with the site's base path. Empty if that cannot be told. */
  path: string;
}

/** Eleventy's words for "look at the file". */
const FILE_TIME = /^(git )?(last modified|created)$/i;

export function encodePath(path: string): string {
  return path.replace(/[^\w%/:.~?=&-]+/gu, (text) => encodeURIComponent(text.toWellFormed()));
}

function dateOf(reading: Reading, site: Site, fields: Fields, location: Location): ReadDate | undefined {
  const names = ['date', 'publishDate', 'pubDate', 'published', 'publishedAt', 'pubDatetime', 'created'];
  const isDate = (name: string): boolean =>
    fields.text(name) !== '' && fields.yesOrNo(name) === undefined && !FILE_TIME.test(fields.text(name));
  const [first, ...others] = names.filter(isDate);
  if (!first) return location.date ? reading.date('the date in its name', location.date, site.timeZone) : undefined;
  const read = (name: string): ReadDate => reading.date(name, fields.text(name), site.timeZone);
  // Hugo shows `date`, but holds the post back until `publishDate`.
  const held = others.filter((name) => name !== 'created').map(read);
  return held.find(({ time }) => time > Date.now()) ?? read(first);
}

export function readPage(reading: Reading, site: Site, file: ArchiveFile, { head }: Document): Page {
  const own = head ? parseData(head.syntax, head.source) : {};
  const fields = new Fields(...sharedValuesOf(site, file.path), new Fields(own).get('params'), own);
  const location = locationOf(site, file.path);
  const date = dateOf(reading, site, fields, location);
  const categories = ['categories', 'category'].flatMap((name) => termsOf(site, fields, name));
  const path = formerPath(site, location, fields, categories, date?.text);
  return { fields, location, date, path: encodePath(path.startsWith('/') ? site.basePath + path : path) };
}
