import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { SAFE_HEADERS } from '../../../base/http/headers.js';
import { field } from '../../../base/http/serving/fields.js';
import { listedNotes } from '../../../core/notes/listing/lists.js';
import { checkSettings } from '../../../core/settings/checks.js';
import { readSiteSettings, type SiteSettings, THEMES, type Theme } from '../../../core/settings/store.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import { formatMoment } from '../../site/dates.js';
import type { EntryView } from '../../site/entry.js';
import { homeTimeline, timelinePage } from '../../site/timeline.js';
import { adminCsp } from '../frame/headers.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

const DESCRIPTIONS: Record<Theme, [name: string, description: string]> = {
  paper: ['Paper', 'A quiet column of book type on warm paper.'],
  stream: ['Stream', 'Rounded cards under a profile banner, like a social app.'],
  gazette: ['Gazette', 'Black on white, with a large masthead and dates in the margin.'],
  console: ['Console', 'Monospaced and square, with the menu in a sidebar.'],
};

const ACCENTS = {
  '#d0342c': 'Red',
  '#d9730d': 'Orange',
  '#2b8a3e': 'Green',
  '#0c8599': 'Teal',
  '#2563eb': 'Blue',
  '#7c3aed': 'Violet',
  '#d6336c': 'Pink',
};

/** A site with no notes yet is previewed with these. */
const SAMPLES: [title: string | null, text: string][] = [
  [null, 'A note can be a single line. This one stands in for yours, until you have published some.'],
  ['A longer piece', 'With a title, a note becomes an article. Its <a href="#main">links</a> take the accent colour.'],
];

function lookIn(source: unknown): Partial<SiteSettings> {
  const accent = field(source, 'accent');
  return checkSettings({ theme: field(source, 'theme'), accent: accent === 'own' ? field(source, 'colour') : accent });
}

function appearancePage(context: Context, reply: FastifyReply, tried?: Partial<SiteSettings>): FastifyReply {
  const look = { ...readSiteSettings(context.db), ...tried };
  const themes = THEMES.map((theme) => {
    const [name, description] = DESCRIPTIONS[theme];
    const query = new URLSearchParams({ theme, accent: look.accent });
    return { theme, name, description, preview: context.urls.path(`/admin/appearance/preview?${query}`) };
  });
  reply.header('Content-Security-Policy', `${adminCsp()}; frame-src 'self'`);
  return adminPage(context, reply.request, reply, 'admin/appearance', {
    title: 'Appearance',
    styles: ['admin-site.css'],
    scripts: ['appearance.js'],
    look,
    themes,
    accents: ACCENTS,
    isUnsaved: tried !== undefined,
  });
}

export function showAppearance(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return appearancePage(context, reply);
}

export async function saveAppearance(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const look = lookIn(request.body);
  if (field(request.body, 'preview')) return appearancePage(context, reply, look);
  await updateSiteSettings(context.db, look);
  return redirectWithNotice(context, reply, '/admin/appearance', 'Saved. Readers see it now.');
}

function sampleEntries({ urls }: Context, site: SiteSettings): EntryView[] {
  const now = Date.now();
  const shared = { url: urls.home, path: urls.path('/'), excerpt: '', tags: [], datetime: new Date(now).toISOString() };
  const date = formatMoment(site, now);
  return SAMPLES.map(([title, text]) => ({ ...shared, date, title, html: `<p lang="en" dir="ltr">${text}</p>` }));
}

/** The home page in a look that is not saved. Only the page above may frame it. */
export function showPreview(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const site = { ...readSiteSettings(context.db), ...lookIn(request.query) };
  const home = homeTimeline(context, site);
  if (listedNotes(context.db, { limit: 1 }).length === 0) home.data = () => ({ entries: sampleEntries(context, site) });
  const { type, body } = timelinePage(context, site, '/', home);
  const policy = SAFE_HEADERS['Content-Security-Policy'].replace("frame-ancestors 'none'", "frame-ancestors 'self'");
  return reply.header('Content-Security-Policy', policy).type(type).send(body);
}
