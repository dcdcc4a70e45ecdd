import { posix } from 'node:path';
import { hostOf } from '../../../../base/http/urls.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { pathOfLink } from '../../archive/by-name.js';
import type { Reading } from '../../reading.js';
import type { Site } from './site.js';

/** A post's file, and the path that it was served at. */
interface Served {
  file: ArchiveFile;
  path: string;
}

/** The file that a post's link means: at its address, beside it, or in one of the folders that generators copy to the root. */
export function locate({ archive }: Reading, site: Site, post: Served, link: string): ArchiveFile | undefined {
  const { file } = post;
  // Astro's `@/assets` and `~/assets` start from `src`, and Zola's `@/` from `content`.
  const path = pathOfLink(link).replace(/^[@~]\/?/, '/');
  const segments = path.split('/').filter((segment) => !/^\.{0,2}$/.test(segment)).length;
  // Indiekit writes whole URLs for what it keeps under `media/`, and its folders do not name the site.
  const isOwn =
    !/^(https?:)?\/\//i.test(link) ||
    (site.url ? hostOf(link.replace(/^\/\//, '')) === hostOf(site.url) : path.startsWith('/media/'));
  // The site may have had other hosts. A long path that is here whole is no coincidence.
  const isTelling = segments >= 3 || (segments === 2 && path.startsWith('/uploads/'));
  if (!isOwn)
    return isTelling ? site.byName.find(link, path.startsWith('/wp-content/') ? segments - 1 : segments) : undefined;
  const routes = path.startsWith(`${site.basePath}/`) ? [path.slice(site.basePath.length), path] : [path];
  const roots = [`${site.root}static`, site.root, site.content, `${site.root}public`, `${site.root}assets`];
  const beside = [posix.dirname(file.path), file.path.replace(/\.\w+$/, '')];
  // A browser starts from the post's address. Astro's build starts from its file, and a bundle brings its own.
  const served = pathOfLink(post.path)
    .slice(site.basePath.length)
    .replace(/[^/]*$/, '');
  const atAddress = served.length > 1 ? roots.map((root) => posix.join(root, served)) : [];
  const near =
    site.generator === 'astro' || /\/_?index\.\w+$/.test(file.path)
      ? [...beside, ...atAddress]
      : [...atAddress, ...beside];
  const folders = path.startsWith('/') ? roots : [...near, ...roots];
  const [found] = folders.flatMap((folder) => routes.flatMap((route) => archive.find(`./${folder}`, route) ?? []));
  if (found) return found;
  if (segments < 2) {
    // A theme puts its folder of pictures before a bare name. Another post's file is not what was meant.
    const namesake = site.byName.find(path, 1);
    return /(^|\/)(images?|img|assets|static|uploads|media)\//i.test(namesake?.path.slice(site.root.length) ?? '')
      ? namesake
      : undefined;
  }
  // A bundle's file can be named by the post's address, which ends otherwise than its folder.
  const bundled = /\/_?index\.\w+$/.test(file.path) ? archive.find(beside[0] ?? '', posix.basename(path)) : undefined;
  return site.byName.find(path, segments) ?? bundled ?? archive.find(beside[1] ?? '', posix.basename(path));
}
