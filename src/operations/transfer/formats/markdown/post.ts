import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { isWebUrl } from '../../../../base/http/urls.js';
import { oneLine } from '../../../../base/text.js';
import { firstText, textOf } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { pathOfLink } from '../../archive/by-name.js';
import { locateMedia } from '../../links.js';
import { oldPathsOf, propertiesOf, withoutScheme } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Document } from '../../text/front-matter.js';
import type { Fields } from './fields.js';
import { encodePath, type Page, readPage } from './page.js';
import { audienceOf, describedBy } from './properties.js';
import { linkToPosts } from './references.js';
import type { Site } from './site.js';
import { expandTemplates } from './templates.js';
import { unwrap } from './unwrap.js';

const OPENING_LENGTH = 80;

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 22);
}

/** No part of it depends on the packing. A site with no address of its own is told from others by what it says. */
function keyOf(reading: Reading, site: Site, { fields, location, date }: Page, body: string): string {
  const [name, day] = [location.stem.toLowerCase(), date?.text.slice(0, 10)];
  const isKnown = site.url !== '' && !/\/\/(localhost|example\.(org|com))\b/.test(site.url);
  const facts = isKnown
    ? [withoutScheme(site.url), location.folders.join('/').toLowerCase(), name]
    : [name, day, fields.text('title'), oneLine(body).slice(0, OPENING_LENGTH)];
  const key = `markdown:${digest(JSON.stringify(facts))}`;
  return reading.has(key) ? `${key}:${digest(location.folders.join('/') + oneLine(body))}` : key;
}

/** Beside the post, or from the root of the site, where Hugo and Eleventy have a folder for it. */
function locate({ archive }: Reading, site: Site, file: ArchiveFile, link: string): ArchiveFile | undefined {
  const path = pathOfLink(link);
  // Indiekit writes whole URLs for what it keeps under `media/`, and its folders do not name the site.
  const isOwn = site.url ? withoutScheme(link).startsWith(`${withoutScheme(site.url)}/`) : path.startsWith('/media/');
  if (/^(https?:)?\/\//i.test(link) && !isOwn) return undefined;
  const routes = path.startsWith(`${site.basePath}/`) ? [path.slice(site.basePath.length), path] : [path];
  const roots = [`${site.root}static`, site.root, site.content, `${site.root}public`, `${site.root}assets`];
  const beside = [posix.dirname(file.path), file.path.replace(/\.\w+$/, '')];
  const folders = path.startsWith('/') ? roots : [...beside, ...roots];
  return folders.flatMap((folder) => routes.flatMap((route) => archive.find(`./${folder}`, route) ?? []))[0];
}

function isPage({ generator, hasSections }: Site, { fields, location: { folders }, date }: Page): boolean {
  if (folders.some((folder) => /^_?drafts$/i.test(folder))) return false;
  if (!date || /^page$/i.test(fields.text('type')) || folders.some((folder) => /^_?pages?$/i.test(folder))) return true;
  if (generator === 'jekyll') return !folders.some((folder) => folder.startsWith('_'));
  return /^page$/i.test(fields.text('layout')) || (generator === 'hugo' && hasSections && folders.length === 0);
}

/** A reply to someone else, or a repost. */
function isAboutAnother({ url }: Site, fields: Fields): boolean {
  const isOwn = (link: string): boolean =>
    /^\/(?!\/)/.test(link) || (url !== '' && `${withoutScheme(link)}/`.startsWith(`${withoutScheme(url)}/`));
  return fields.get('repost-of') !== undefined || fields.list('in-reply-to').some((link) => !isOwn(textOf(link)));
}

export async function readPost(reading: Reading, site: Site, file: ArchiveFile, document: Document): Promise<Outcome> {
  const warn = (reason: string): void => reading.report.warn({ file: file.path }, reason);
  const page = readPage(reading, site, file, document);
  const { fields, location, date, path } = page;
  if (fields.get('deleted') !== undefined && fields.yesOrNo('deleted') !== false) return 'deleted';
  const dateIn = (...names: string[]): { time: number; text: string } | undefined => {
    const name = names.find((candidate) => /\d/.test(fields.text(candidate)));
    return name ? reading.date(name, fields.text(name), site.timeZone) : undefined;
  };
  const expiry = dateIn('expiryDate', 'unpublishDate');
  const hasExpired = expiry !== undefined && expiry.time <= Date.now();
  if (expiry && !hasExpired) warn(`It was to expire on ${expiry.text}. It will not do so here.`);

  const { markdown, unknown } = expandTemplates(document.body.replace(/^\s*\n/, '').trimEnd(), fields.text('title'));
  if (unknown) warn(`A template tag was left as text: ${unknown}`);
  const keepsBreaks = site.config.inside('markup').inside('goldmark').inside('renderer').yesOrNo('hardWraps');
  const content = keepsBreaks || site.config.inside('kramdown').yesOrNo('hard_wrap') ? markdown : unwrap(markdown);
  const isDraft = hasExpired || /(^|\/)_drafts\//i.test(file.path) || location.folders.includes('drafts');
  const properties = await linkToPosts(reading, site, file, path, {
    ...describedBy(site, fields),
    ...audienceOf(fields, isPage(site, page) || isAboutAnother(site, fields)),
    ...propertiesOf({
      content,
      published: date?.text,
      updated: dateIn('lastmod', 'updated', 'modified', 'last_modified_at')?.text,
      'post-status': isDraft && 'draft',
    }),
  });
  const time = date?.time ?? Math.min(file.modifiedAt, Date.now());
  if (!date && firstText(properties, 'post-status') !== 'draft') {
    properties.published = [new Date(time).toISOString()];
    warn("It has no date, so it comes in as a page, with its file's time.");
  }

  const base = new URL(isWebUrl(path) ? path : `https://blog.invalid${path || '/'}`);
  const aliases = [...fields.list('aliases'), ...fields.list('redirect_from')].map(textOf).filter(Boolean);
  const aliasPaths = aliases.map((alias) =>
    encodePath(
      alias.startsWith('/') ? site.basePath + alias : isWebUrl(alias) ? alias : posix.join(base.pathname, '..', alias),
    ),
  );
  const ownName = /([^/]+?)(\.html?)?\/?$/.exec(
    pathOfLink(path)
      .slice(-500)
      .replace(/index\.html$/, ''),
  )?.[1];
  return {
    type: properties.start ? 'h-event' : undefined,
    properties,
    slug: fields.text('slug') || (fields.text('url', 'permalink') && ownName) || location.name.replace(/^index$/i, ''),
    origin: { key: keyOf(reading, site, page, document.body), oldPaths: oldPathsOf(path, ...aliasPaths) },
    order: time,
    files: locateMedia(properties, (link) => locate(reading, site, file, link)),
    formerUrl: site.url ? new URL(base.pathname, site.url).href : undefined,
  };
}
