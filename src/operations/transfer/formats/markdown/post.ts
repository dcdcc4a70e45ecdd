import { posix } from 'node:path';
import { isWebUrl, withoutScheme } from '../../../../base/http/urls.js';
import { firstText, type Properties, textOf } from '../../../../core/notes/properties.js';
import { ADVICE } from '../../advice.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { pathOfLink } from '../../archive/by-name.js';
import { locateMedia, mediaLinks } from '../../links.js';
import { encodePath } from '../../old-address.js';
import { NO_HOST, oldPathsOf, propertiesOf, slugOfPath } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Document } from '../../text/front-matter.js';
import { addressKeys, filePaths, formerPath } from './address.js';
import { bodyOf } from './body.js';
import type { Fields } from './fields.js';
import { formerKeys, keyOf } from './key.js';
import { locate } from './media.js';
import type { Page } from './page.js';
import { audienceOf, describedBy } from './properties.js';
import { readPage } from './read-page.js';
import { linkToPosts } from './references.js';
import type { Site } from './site.js';

/** These tell the generator or an app what to do, and say nothing to a reader. */
const INSTRUCTIONS =
  /^(layout|template|type|params|extra|taxonomies|comments?|toc|math|mermaid|weight|client[_-]?id|(mp-)?syndicate-to|eleventy\w+)$/i;
const BUNDLED_COVER = /^(cover|featured?)([-_]image)?\.(jpe?g|png|webp|avif|gif)$/i;
const UNNAMED_MEDIA =
  'Media that lie beside a post, but that its text does not name, were left out. If the theme showed them, add them to';
const UNKNOWN_ADDRESS = `Some old addresses are unknown, so they do not redirect. ${ADVICE.givePattern.command} for the posts in`;
const GUESSED_ADDRESS = `With no settings file, the old addresses are a guess. If it is wrong, ${ADVICE.correctPattern.command}. They begin with`;

/** A reply to someone else, or a repost. */
function isAboutAnother({ url }: Site, fields: Fields): boolean {
  const isOwn = (link: string): boolean =>
    /^\/(?!\/)/.test(link) || (url !== '' && `${withoutScheme(link)}/`.startsWith(`${withoutScheme(url)}/`));
  return fields.get('repost-of') !== undefined || fields.list('in-reply-to').some((link) => !isOwn(textOf(link)));
}

/** Only a generator's settings make it sure that a file with no date was ever published, and is not mere data. */
function wasServedAsPage({ program, config }: Site, { isPage, path, location }: Page): boolean {
  const collection = location.folders.find((folder) => /^_(?!pages$)/.test(folder))?.slice(1);
  const isOutput = !collection || config.inside('collections').inside(collection).yesOrNo('output') === true;
  return isPage && program !== undefined && path !== '' && isOutput;
}

function aliasesOf(site: Site, fields: Fields, { pathname }: URL): string[] {
  const aliases = ['aliases', 'alias', 'redirect_from']
    .flatMap((name) => fields.list(name))
    .map(textOf)
    .filter(Boolean);
  const start = site.generator === 'hugo' ? posix.join(pathname, '..') : `${site.basePath}/`;
  return aliases.map((alias) =>
    encodePath(alias.startsWith('/') ? site.basePath + alias : isWebUrl(alias) ? alias : posix.join(start, alias)),
  );
}

/** Says what the files did not tell, and what they told that has no place here. */
function reportGaps({ report }: Reading, site: Site, page: Page, properties: Properties): void {
  const { fields, own, names, location, path } = page;
  for (const name of fields.unasked(names).filter((one) => !INSTRUCTIONS.test(one))) {
    report.tally('These front-matter fields have no place here, and stay in your files', name);
  }
  if (properties['post-status'] || (site.permalink && path)) return;
  if (!path) report.tally(UNKNOWN_ADDRESS, `${location.folders.join('/')}/`);
  else if (site.program === undefined && !own.text(...addressKeys(site)))
    report.tally(GUESSED_ADDRESS, path.replace(/(?<=.\/).*/, ''));
}

export async function readPost(
  reading: Reading,
  site: Site,
  file: ArchiveFile,
  document: Document,
  text: string,
): Promise<Outcome> {
  const warn = (reason: string, cause?: string): void => reading.report.warn({ file: file.path }, reason, cause);
  const page = readPage(reading, site, file, document);
  const { fields, location, date, path, isPage } = page;
  if (fields.get('deleted') !== undefined && fields.yesOrNo('deleted') !== false) return 'deleted';
  const dateIn = (...names: string[]): { time: number; text: string } | undefined => {
    const name = names.find((candidate) => /\d/.test(fields.text(candidate)));
    return name ? reading.date(name, fields.text(name), site.timeZone) : undefined;
  };
  const expiry = dateIn('expiryDate', 'unpublishDate');
  const hasExpired = expiry !== undefined && expiry.time <= Date.now();
  if (expiry && !hasExpired) warn(`It was to expire on ${expiry.text}. It will not do so here.`, 'expiry');

  const isDraft = hasExpired || /(^|\/)_drafts\//i.test(file.path) || location.folders.includes('drafts');
  const isUnsure = !date && !(document.head && wasServedAsPage(site, page));
  const bundled = (location.isBundle && site.generator && site.media.get(posix.dirname(file.path))) || [];
  const properties = await linkToPosts(reading, site, file, path, {
    // Themes show a bundle's picture by its name alone.
    ...propertiesOf({ featured: bundled.map((one) => posix.basename(one)).find((name) => BUNDLED_COVER.test(name)) }),
    ...describedBy(site, page),
    ...audienceOf(page, isUnsure || isAboutAnother(site, fields)),
    ...propertiesOf({
      published: date?.text,
      updated: dateIn('lastmod', 'updated', 'modified', 'last_modified_at', 'updatedDate', 'modDatetime')?.text,
      'post-status': isDraft && 'draft',
    }),
    ...bodyOf(reading, site, file, page, document.body),
  });
  // The theme fills such a page with a list, of tags or of posts.
  if (isPage && site.generator && !properties.content && mediaLinks(properties).length === 0) return 'notAPost';
  const time = date?.time ?? Math.min(file.modifiedAt, Date.now());
  if (!date && firstText(properties, 'post-status') !== 'draft') {
    properties.published = [new Date(time).toISOString()];
    if (isUnsure)
      warn(`It has no date, so it comes in ${isPage ? 'as an unlisted page' : 'unlisted'}, with its file's time.`);
  }

  const base = new URL(isWebUrl(path) ? path : NO_HOST + path.slice(1));
  const ownName = page.own.text(...addressKeys(site)) && slugOfPath(pathOfLink(path));
  const slug = fields.text('slug', 'mp-slug') || ownName || location.name.replace(/^index$/i, '');
  // What a folder states holds beside the owner's pattern, which may be meant for another folder.
  const stated =
    site.permalink && fields.text(...addressKeys(site)) ? formerPath({ ...site, permalink: undefined }, page) : '';
  const oldPaths = oldPathsOf(
    path,
    encodePath(stated),
    ...filePaths(site, page).map(encodePath),
    ...aliasesOf(site, fields, base),
  );
  reportGaps(reading, site, page, properties);
  const files = locateMedia(properties, (link) => locate(reading, site, { file, path }, link));
  const named = new Set(files.map(([, found]) => found));
  for (const one of bundled) if (!named.has(one)) reading.report.tally(UNNAMED_MEDIA, location.stem);
  const key = keyOf(reading, site, page, document.body);
  const wasMisread = document.head?.syntax === 'json' || fields.get('published_date') !== undefined;
  const former = wasMisread ? formerKeys(location, text) : [];
  return {
    type: properties.start ? 'h-event' : undefined,
    properties,
    slug,
    origin: { key, oldPaths },
    formerKeys: former.includes(key) ? [] : former,
    order: time,
    files,
    formerUrl: site.url ? new URL(base.pathname, site.url).href : undefined,
  };
}
