import { posix } from 'node:path';
import { UserError } from '../../../../base/errors.js';
import type { Properties } from '../../../../core/notes/properties.js';
import type { Archive, ArchiveFile } from '../../archive/archive.js';
import { pathOfLink } from '../../archive/by-name.js';
import { relinked } from '../../links.js';
import type { Reading } from '../../reading.js';
import { Report } from '../../report.js';
import { readText } from '../../text/decode.js';
import { documentOf } from './document.js';
import { POST_FILE } from './layout.js';
import { readPage } from './read-page.js';
import type { Site } from './site.js';

function findTarget(
  archive: Archive,
  { byName, generator, content }: Site,
  from: ArchiveFile,
  link: string,
): ArchiveFile | undefined {
  const path = pathOfLink(link);
  const stem = path.replace(POST_FILE, '');
  const beside = archive.find(generator === 'pelican' ? content : posix.dirname(from.path), `./${path}`);
  return (
    beside ??
    byName.find(path, 1) ??
    byName.find(`${stem}.markdown`, 1) ??
    byName.find(`${stem}.html`, 1) ??
    byName.find(`${stem}/index.md`, 2)
  );
}

async function pathOf(reading: Reading, site: Site, file: ArchiveFile): Promise<string> {
  try {
    const report = new Report(true);
    const text = await readText({ encoding: reading.encoding, report }, file);
    return readPage(reading, site, file, documentOf(report, site, file, text)).path;
  } catch (error) {
    // That file is reported when its own turn comes.
    if (error instanceof UserError) return '';
    throw error;
  }
}

/** Turns relative links, and links to other posts' files, into old paths, which redirect to the new notes. */
export async function linkToPosts(
  reading: Reading,
  site: Site,
  file: ArchiveFile,
  ownPath: string,
  properties: Properties,
): Promise<Properties> {
  const paths = new Map<string, string | undefined>();
  relinked(properties, (link, isMedia) => {
    if (!isMedia && !/^([a-z]+:|\/\/|[#?{]|$)/i.test(link)) paths.set(link, undefined);
    return undefined;
  });
  if (paths.size === 0) return properties;
  for (const link of paths.keys()) {
    const target = POST_FILE.test(pathOfLink(link)) ? findTarget(reading.archive, site, file, link) : undefined;
    const path = target && (await pathOf(reading, site, target));
    if (path) paths.set(link, path + link.replace(/^[^#]*/, ''));
    else if (!link.startsWith('/') && ownPath.startsWith('/'))
      paths.set(link, posix.join(ownPath.replace(/[^/]*$/, ''), link));
  }
  return relinked(properties, (link) => paths.get(link));
}
