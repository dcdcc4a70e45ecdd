// Eleventy and Astro are set up in JavaScript. It is never run: only what it spells out in plain strings is read.

import { posix } from 'node:path';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { peekText } from '../../text/decode.js';
import { holdsMarkdown } from './layout.js';

/** A pattern that no post can fill, for an address that only a program could work out. */
export const COMPUTED = '{% computed %}';

export async function sourceOf(file: ArchiveFile | undefined): Promise<string> {
  return file ? (await peekText(file)).replace(/^[ \t]*(\/\/|\/?\*).*/gm, '') : '';
}

/** The string that one of these names is set to, as in `input: "src"` or `setInputDirectory("src")`. */
export function literalIn(source: string, names: string): string | undefined {
  const pattern = `\\b(?:${names})["']?\\s{0,9}[:(=]\\s{0,9}(?:"([^"\\n]*)"|'([^'\\n]*)'|\`([^\`$]*)\`)(?!\\s{0,9}\\+)`;
  return new RegExp(pattern)
    .exec(source)
    ?.slice(1)
    .find((text) => text !== undefined);
}

function asFolder(path: string): string {
  return posix.join('/', path, '/').slice(1);
}

/** Where Eleventy's pages are, and the paths from the root that it leaves out. */
export async function eleventyFolders(
  { archive }: Reading,
  root: string,
  source: string,
): Promise<{ content: string; ignored: string[] }> {
  const scripts = await sourceOf(archive.find(`${root}package.json`));
  const written =
    literalIn(source, 'input|setInputDirectory') ?? /eleventy[^"\n]*--input[= ]([\w./-]+)/.exec(scripts)?.[1];
  const usual = ['content/', 'src/', ''];
  const input =
    [...(written === undefined ? [] : [asFolder(written)]), ...usual].find((folder) =>
      holdsMarkdown(archive.files, root + folder),
    ) ?? '';
  const beside = ['includes|setIncludesDirectory', 'layouts|setLayoutsDirectory'].flatMap(
    (names) => literalIn(source, names) || [],
  );
  const lists = await Promise.all(
    [root, root + input].map((folder) => sourceOf(archive.find(`${folder}.eleventyignore`))),
  );
  const listed = lists.flatMap(
    (list, index) =>
      list.match(/^[^#!\s].*/gm)?.map((line) => (index ? input : '') + line.trim().replace(/\/\*+(\/\*)?$/, '')) ?? [],
  );
  const ignored = [
    ...beside.map((folder) => input + folder),
    ...listed,
    literalIn(source, 'output|setOutputDirectory') ?? '_site',
  ];
  return {
    content: root + input,
    ignored: ignored.map(asFolder).filter((folder) => folder && !input.startsWith(folder)),
  };
}

/** By collection: the folder of the page that shows its entries, such as `blog` for `pages/blog/[...slug].astro`. */
export async function astroRoutes({ archive }: Reading, content: string): Promise<Map<string, string>> {
  const routes = new Map<string, string>();
  for (const file of archive.matching(/\/\[(\.\.\.)?(slug|id|post|entry)\](\/index)?\.astro$/i)) {
    const folder = file.path.slice(`${content}pages/`.length).replace(/\/?\[[^/]*(\/index\.astro)?$/, '');
    if (!file.path.startsWith(`${content}pages/`) || folder.includes('[')) continue;
    const source = await sourceOf(file);
    // A page that makes its own slugs, such as from the date, could give any address.
    const isPlain = /params\s*:\s*\{\s*\w+\s*(:\s*[\w.]+\s*)?,?\s*\}/.test(source);
    const collection = literalIn(source, 'getCollection') ?? posix.basename(folder);
    if (isPlain && !routes.has(collection)) routes.set(collection, folder);
  }
  return routes;
}

/** The site's address, from the files in which such sites usually keep it. */
export async function addressIn({ archive }: Reading, root: string, source: string): Promise<string> {
  const [domain] = archive
    .matching(/(^|\/)CNAME$/)
    .filter(({ path }) => /^((src|static|public|source)\/)?CNAME$/.test(path.slice(root.length)));
  const [data] = archive.matching(/\/_?data\/(site|metadata|meta)\.(json|[cm]?js)$/i);
  const host = (await sourceOf(domain)).trim();
  return literalIn(source, 'site') ?? (host ? `https://${host}` : (literalIn(await sourceOf(data), 'url') ?? ''));
}
