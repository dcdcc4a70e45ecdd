import type { Context } from '../../base/context.js';
import { currentGeneration } from '../../base/db/generation.js';
import { ALL_FEED_FORMATS, FEED_FORMATS, feedRoute } from '../../base/http/feed-urls.js';
import { type Link, linkHeader } from '../../base/http/headers.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import { renderView } from '../../base/http/serving/views.js';
import { perWorker } from '../../base/per-worker.js';
import type { Tag } from '../../core/notes/tags.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { avatarUrl } from '../../core/settings/avatar.js';
import { isSection, SECTIONS } from '../../core/settings/sections.js';
import { readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { type Words, wordsIn } from '../../core/words/words.js';
import { providerLinks } from '../../protocols/indieauth/advertised.js';
import { assetPath, iconPath, stylesheets } from './assets.js';
import { withMenuAddresses } from './menu-addresses.js';

function remembered<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** What surrounds every public page. Each part is rendered once for as long as the settings stay. */
class Frame {
  readonly site: SiteSettings;
  readonly words: Words;
  readonly icon: string;
  readonly footer: string;
  readonly headers: Record<string, string[]>;
  readonly hasCommentForm = onFirstUse(() => settingOf(this.context, 'COMMENT_FORM'));
  readonly #discovery: Link[];
  readonly #styles = new Map<string, string[]>();
  readonly #markup = new Map<string, string>();

  constructor(
    private readonly context: Context,
    settings: SiteSettings,
  ) {
    const { urls } = context;
    const avatar = settings.avatar && avatarUrl(context, settings.avatar);
    this.site = { ...settings, avatar, menu: withMenuAddresses(context, settings.menu) };
    this.words = wordsIn(settings.language);
    this.icon = iconPath(urls, settings);
    this.footer = renderView('site/footer', { urls, words: this.words });
    this.#discovery = [
      { rel: 'micropub', href: urls.absolute('/micropub') },
      { rel: 'webmention', href: urls.absolute('/webmention') },
      ...providerLinks(context),
    ];
    this.headers = { Link: linkHeader(this.#discovery) };
  }

  /** The addresses of all style sheets, given those that only this page needs. */
  styles(...own: string[]): string[] {
    const { site, context } = this;
    return remembered(this.#styles, own.join(), () =>
      stylesheets(site, own).map((name) => assetPath(context.urls, site, name)),
    );
  }

  /** The links to endpoints and feeds. A tag's feeds come before the site's. */
  links(tag: Tag | undefined): string {
    const render = (tags: (Tag | undefined)[]): string => {
      const feeds = tags.flatMap((each) =>
        ALL_FEED_FORMATS.map((format) => ({
          type: FEED_FORMATS[format].type,
          title: `${each ? `#${each.name}` : this.site.name} (${FEED_FORMATS[format].label})`,
          href: this.context.urls.absolute(feedRoute(format, each?.tag)),
        })),
      );
      return renderView('site/discovery', { links: this.#discovery, feeds });
    };
    return tag ? render([tag, undefined]) : remembered(this.#markup, 'links', () => render([undefined]));
  }

  masthead(isHome: boolean, route: string | undefined, section: string | undefined): string {
    const { site, words } = this;
    const { urls } = this.context;
    const current = site.menu.map(
      ({ url }) => url === route || (section !== undefined && isSection(url) && SECTIONS[url] === section),
    );
    return remembered(this.#markup, `${isHome} ${current}`, () => {
      const menu = site.menu.map(({ label, url }, at) => ({
        label: label || (isSection(url) ? words.text(SECTIONS[url]) : ''),
        href: url.startsWith('/') ? urls.path(url) : url,
        isCurrent: current[at],
      }));
      return renderView('site/masthead', { site, urls, words, isHome, menu });
    });
  }
}

const frames = new WeakMap<SiteSettings, Frame>();

export function frameOf(context: Context, settings: SiteSettings): Frame {
  const frame = frames.get(settings) ?? new Frame(context, settings);
  frames.set(settings, frame);
  return frame;
}

const latestOf = perWorker((): { generation?: number; settings?: SiteSettings } => ({}));

/** The settings as one object until the site changes, so that their frame lasts as long. Not for use inside a write. */
export function lastingSettings(context: Context): SiteSettings {
  const latest = latestOf(context);
  const generation = currentGeneration(context.db);
  if (!latest.settings || latest.generation !== generation) latest.settings = readSiteSettings(context.db);
  latest.generation = generation;
  return latest.settings;
}
