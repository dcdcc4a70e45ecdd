import type { ReadDate } from '../../../../core/notes/dates.js';
import { objectAt } from '../../../../core/notes/json-paths.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { encodePath } from '../../old-address.js';
import type { Reading } from '../../reading.js';
import type { Document } from '../../text/front-matter.js';
import { formerPath } from './address.js';
import { frontMatterOf } from './document.js';
import { Fields } from './fields.js';
import { sharedValuesOf } from './folder-defaults.js';
import { isPage, type Location, locationOf } from './location.js';
import type { Page } from './page.js';
import type { Site } from './site.js';

/** Eleventy's words for "look at the file". */
const FILE_TIME = /^(git )?(last modified|created)$/i;

function dateOf(reading: Reading, site: Site, fields: Fields, location: Location): ReadDate | undefined {
  const names = [
    'date',
    'publishDate',
    'pubDate',
    'published',
    'publishedAt',
    'pubDatetime',
    'created',
    'published_date',
  ];
  const isDate = (name: string): boolean =>
    fields.text(name) !== '' && fields.yesOrNo(name) === undefined && !FILE_TIME.test(fields.text(name));
  const [first, ...others] = names.filter(isDate);
  if (!first) return location.date ? reading.date('the date in its name', location.date, site.timeZone) : undefined;
  const read = (name: string): ReadDate => reading.date(name, fields.text(name), site.timeZone);
  // Hugo shows `date`, but holds the post back until `publishDate`.
  const held = others.filter((name) => name !== 'created').map(read);
  return held.find(({ time }) => time > Date.now()) ?? read(first);
}

export function readPage(reading: Reading, site: Site, file: ArchiveFile, document: Document): Page {
  const data = frontMatterOf(document);
  // Hugo and Zola keep what is not their own in a table.
  const layers = [objectAt(data, 'params'), objectAt(data, 'extra'), data];
  const fields = new Fields(...sharedValuesOf(site, file.path), ...layers);
  const location = locationOf(site, file.path);
  const date = dateOf(reading, site, fields, location);
  const page = {
    fields,
    own: new Fields(...layers),
    names: layers.flatMap(Object.keys),
    location,
    date,
    isPage: isPage(site, location, fields, date !== undefined),
  };
  return { ...page, path: encodePath(formerPath(site, page)) };
}
