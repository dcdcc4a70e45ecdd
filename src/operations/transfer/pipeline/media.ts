import { createHmac } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { openOutbound } from '../../../base/http/outbound/fetch.js';
import { hostOf, isWebUrl } from '../../../base/http/urls.js';
import { MEDIA_TYPES } from '../../../core/media/formats.js';
import { discardMedia, prepareMedia, spoolMedia } from '../../../core/media/incoming.js';
import { keepMedia } from '../../../core/media/library.js';
import { fileTooLarge, MAX_FILE_BYTES } from '../../../core/media/limits.js';
import { findMedia, findMediaByUrl } from '../../../core/media/store.js';
import type { Properties } from '../../../core/notes/properties.js';
import { ADVICE } from '../advice.js';
import type { Archive } from '../archive/archive.js';
import { isBadFile } from '../bad-file.js';
import { FETCH_TIMEOUT_MS } from '../limits.js';
import { mediaLinks, relinked } from '../links.js';
import type { Post } from '../post.js';
import type { Place, Report } from '../report.js';
import { mediaKey } from './media-key.js';

const ELSEWHERE = `Media that the archive does not hold stay links. ${ADVICE.fetchLinked.command} They are at`;

/** Where a relative link led on the old site. */
function absolute(link: string, { formerUrl }: Post): string {
  if (link.startsWith('//')) return `https:${link}`;
  return formerUrl && !isWebUrl(link) && URL.canParse(link, formerUrl) ? new URL(link, formerUrl).href : link;
}

/** Brings in the files that posts show. */
export class MediaImport {
  /** By archive path or URL: the name here, or why there is none. */
  readonly #settled = new Map<string, string | Error>();

  constructor(
    private readonly context: Context,
    private readonly archive: Archive,
    private readonly report: Report,
    private readonly options: { dryRun?: boolean; fetchMedia?: boolean },
  ) {}

  couldBring({ files = [] }: Post): boolean {
    return files.length > 0 || this.options.fetchMedia === true;
  }

  /**
   * The post's properties with our own copies in place of its files. One that cannot be had stays a link.
   * `check` is awaited before the first file is stored.
   */
  async place(post: Post, place: Place, check: () => Promise<unknown>): Promise<Properties> {
    const paths = new Map(post.files);
    // A note that is already here has its links in full.
    for (const [link, path] of post.files ?? []) paths.set(absolute(link, post), path);
    const urls = new Map<string, string>();
    const links = mediaLinks(post.properties);
    if (links.length > 0 && (paths.size > 0 || this.options.fetchMedia)) await check();
    for (const link of links) {
      const [path, url] = [paths.get(link), absolute(link, post)];
      // Another site's document is only linked to, and our own files are here already.
      const isForeign = /\.pdf([?#]|$)/i.test(url) && URL.canParse(url) && hostOf(url) !== hostOf(post.formerUrl ?? '');
      if (!path && (isForeign || /\{[{%]/.test(link) || findMediaByUrl(this.context.db, url))) continue;
      const isFetched = this.options.fetchMedia && isWebUrl(url);
      const name = path || isFetched ? await this.#bring(path, url) : undefined;
      if (name instanceof Error) this.report.warn(place, `${path ?? url} stays a link: ${name.message}`, name.message);
      else if (name === undefined && !isWebUrl(link) && !link.startsWith('//')) {
        const fetch = isWebUrl(url) ? `, ${ADVICE.tryFetching.command}` : '';
        this.report.warn(place, `${link} is not in the archive. Add it and import again${fetch}.`, 'missing file');
      } else if (name === undefined) this.report.tally(ELSEWHERE, hostOf(url));
      urls.set(link, name && typeof name === 'string' ? this.context.urls.media(name) : url);
    }
    return urls.size > 0 ? relinked(post.properties, (link) => urls.get(link)) : post.properties;
  }

  async #bring(path: string | undefined, url: string): Promise<string | Error> {
    const known = this.#settled.get(path ?? url);
    if (known !== undefined) return known;
    let outcome: string | Error = '';
    try {
      const file = path === undefined ? undefined : this.archive.find(path);
      if (file && file.size > MAX_FILE_BYTES) throw fileTooLarge();
      if (this.options.dryRun) this.report.summary.media++;
      else outcome = await this.#keep(file ? file.read() : await this.#fetch(url));
    } catch (error) {
      if (!isBadFile(error)) throw error;
      outcome = error;
    }
    this.#settled.set(path ?? url, outcome);
    return outcome;
  }

  async #fetch(url: string): Promise<AsyncIterable<Buffer>> {
    const options = { timeoutMs: FETCH_TIMEOUT_MS, maxBytes: MAX_FILE_BYTES, headers: { accept: '*/*' } };
    const abort = new AbortController();
    const { status, body } = await openOutbound(this.context, url, { ...options, signal: abort.signal });
    if (status === 200) return body;
    abort.abort();
    throw new UserError(`Its server answered ${status}.`);
  }

  /** A file is named by its bytes and the site's key, so a repeated import finds it again and nobody else can. */
  async #keep(bytes: AsyncIterable<Buffer>): Promise<string> {
    const { context } = this;
    const hash = createHmac('sha256', mediaKey(context.config.DATA_DIR));
    async function* hashed(): AsyncGenerator<Buffer> {
      for await (const chunk of bytes) {
        hash.update(chunk);
        yield chunk;
      }
    }
    const spooled = await spoolMedia(context, hashed());
    const stem = hash.digest('hex').slice(0, 32);
    const present = Object.keys(MEDIA_TYPES).find((extension) => findMedia(context.db, `${stem}.${extension}`));
    if (present) {
      await discardMedia(spooled);
      return `${stem}.${present}`;
    }
    const { name } = await keepMedia(context, await prepareMedia(spooled, stem));
    this.report.summary.media++;
    return name;
  }
}
