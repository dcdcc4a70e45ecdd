import { posix } from 'node:path';
import { at, textAt } from '../../../../core/notes/json-paths.js';
import { isObject, type Value } from '../../../../core/notes/properties.js';
import type { Reading } from '../../reading.js';
import { readText } from '../../text/decode.js';
import { parseData, splitDocument } from '../../text/front-matter.js';
import { COMPUTED, literalIn, sourceOf } from './programs.js';
import { readDataFile, type Site } from './site.js';

/** Gathers the values that a folder hands down to its files. They matter because they can make all of them drafts. */
export async function readSharedValues(reading: Reading, site: Site): Promise<void> {
  const share = (folder: string, values: Value | undefined): void => {
    const key = posix.join('/', folder, '/').toLowerCase();
    if (isObject(values)) site.shared.set(key, [...(site.shared.get(key) ?? []), values]);
  };
  // A cascade with a target is for some pages only. If it hides those, it has to hide all.
  const cascade = (folder: string, rules: Value | undefined): void => {
    for (const rule of [rules ?? []].flat()) {
      const isTargeted = at(rule, '_target') ?? at(rule, 'target');
      share(folder, isTargeted ? (textAt(rule, 'draft') === 'true' ? { draft: true } : undefined) : rule);
    }
  };

  const everywhere = await Promise.all(reading.archive.matching(/\/_?data\/eleventyComputed\.[cm]?js$/).map(sourceOf));
  if (
    /addGlobalData\(\s*["'](eleventyComputed\.)?permalink/.test(site.program ?? '') ||
    /\bpermalink\b/.test(everywhere.join())
  ) {
    share(site.content, { permalink: COMPUTED });
  }
  cascade(site.content, site.config.get('cascade'));
  for (const rule of site.config.list('defaults')) {
    const [path, type] = [textAt(rule, 'scope', 'path'), textAt(rule, 'scope', 'type')];
    if (type !== 'pages' || path)
      share(
        (site.generator === 'jekyll' ? site.content : site.root) + (path || (type && `_${type}`)),
        at(rule, 'values'),
      );
  }
  for (const file of reading.archive.matching(/(^|\/)_index\.md$/i)) {
    await reading.inFile(file, async () => {
      const { head } = splitDocument(await readText(reading, file));
      if (head) cascade(posix.dirname(file.path), at(parseData(head.syntax, head.source), 'cascade'));
    });
  }
  for (const file of reading.archive.matching(/(?:^|\/)([^/]+)\/\1(\.11tydata)?\.json$/i)) {
    share(posix.dirname(file.path), await readDataFile(reading, file));
  }
  for (const file of reading.archive.matching(/(?:^|\/)([^/]+)\/\1\.11tydata\.[cm]?js$/i)) {
    reading.suggestDrafts("Eleventy's JavaScript data files are never run, so what they hide cannot be told.");
    const source = await sourceOf(file);
    const isSetOnce = source.match(/\bpermalink\b/g)?.length === 1;
    const permalink = (isSetOnce && literalIn(source, 'permalink')) || (/\bpermalink\b/.test(source) ? COMPUTED : '');
    share(posix.dirname(file.path), { permalink });
  }
}

/** From the outermost folder to the file's own. */
export function sharedValuesOf({ shared }: Site, path: string): Value[] {
  const folders = `/${path.toLowerCase()}`.split('/').slice(0, -1);
  return folders.flatMap((_, index) => shared.get(`${folders.slice(0, index + 1).join('/')}/`) ?? []);
}
