import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { storeCard } from '../../dist/core/cards/store.js';
import { deleteNote, updateNote } from '../../dist/core/notes/writing/publishing.js';
import { insertResponse } from '../../dist/core/responses/store.js';
import { THEMES } from '../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { signInLink } from '../support/owner.js';
import { startProvider } from '../support/provider.js';
import { startSite } from '../support/site.js';

const ARTICLE = `## A heading

Text with **bold**, \`code\`, a [link](https://other.example/) and #tea. ${'Unbroken'.repeat(20)}

> A quotation

- [x] A list

\`\`\`js
${'const wide = "a line that has to scroll"; '.repeat(4)}
\`\`\`

| One | Two | Three | Four | Five | Six |
|---|---|---|---|---|---|
| Something | Something | Something | Something | Something | Something |`;

async function populate({ context, publish }) {
  const file = await saveMedia(context, Readable.from([await photo({ width: 900, height: 600 })]));
  const url = context.urls.media(file.name);
  const links = ['https://social.example/@owner'];
  await updateSiteSettings(context.db, {
    name: 'Field Notes',
    author: 'Owner',
    description: 'Notes',
    avatar: url,
    links,
    menu: [
      ...['/archive', '/tags', '/photos', '/search'].map((url) => ({ label: '', url })),
      { label: 'About', url: '/about' },
    ],
  });
  await publish(
    { name: 'An article', content: ARTICLE, category: ['slow living', 'long'.repeat(20)] },
    { slug: 'article' },
  );
  await updateNote(context, 1, { properties: ({ properties }) => ({ ...properties, summary: ['In short'] }) });
  await publish(
    { content: 'Draft', 'post-status': 'draft', 'in-reply-to': 'https://other.example/' },
    { slug: 'draft' },
  );
  await deleteNote(context, (await publish('Gone')).id);
  await publish({ photo: [{ value: url, alt: 'Red and blue' }, url, url] }, { slug: 'photos' });
  await publish({ content: 'مرحبا بالعالم', 'content-warning': 'A greeting', published: '2025-03-01' });
  const card = { title: 'A film', author: 'A friend', excerpt: 'Unbroken'.repeat(20), isVideo: true };
  const thumbnail = await photo({ width: 640, height: 360 });
  await context.db.write(() => {
    storeCard(context.db, 'https://other.example/film', { state: 'shown', text: card, thumbnail });
    storeCard(context.db, 'https://other.example/post', {
      state: 'shown',
      text: { ...card, isVideo: false },
      thumbnail,
    });
  });
  await publish({
    'like-of': 'https://other.example/post',
    content: 'https://other.example/film',
    rating: '4',
    pinned: 'true',
  });
  await publish({ name: 'About', content: 'A page', 'mp-channel': 'pages' });
  await publish({ content: 'Later', published: '2999-01-01' });
  await context.db.write(() => {
    for (const [n, [type, status]] of [
      ['reply', 'approved'],
      ['like', 'approved'],
      ['reply', 'pending'],
    ].entries()) {
      const source = `https://friend.example/${n}`;
      const addresses = { source, url: source, authorUrl: source, target: context.urls.note('article') };
      const reading = {
        type,
        rsvp: null,
        authorName: 'A friend',
        title: '',
        html: '<p>Well put.</p>',
        publishedAt: null,
      };
      insertResponse(context.db, 1, { ...addresses, ...reading, receivedAt: Date.now() }, status);
    }
  });
  return file;
}

async function checkPages(t, page, site, routes) {
  for (const [route, status = 200] of routes.map((row) => [row].flat())) {
    await t.test(route.replace(/[\w-]{32,}/, '…'), async () => {
      assert.equal((await page.goto(site.url + route)).status(), status);
      if (/^\/admin\/notes\/\d+$/.test(route)) await page.locator('#preview').waitFor();
      await page.locator('details').evaluateAll((all) => all.map((details) => details.toggleAttribute('open', true)));
      await assertAccessible(page);
    });
  }
}

test('a new site: its empty pages, and the way in', async (t) => {
  const site = await startSite(t);
  const page = await openPage(t, { statuses: [401, 403] });
  const token = new URL(await signInLink(site)).search;
  const empty = [
    '/',
    '/tags',
    '/archive',
    '/photos',
    '/subscribe',
    '/search',
    '/auth/login',
    ['/auth/login?token=x', 403],
    `/auth/login${token}`,
  ];
  await checkPages(t, page, site, empty);
  await signInWith(page, site);
  await checkPages(t, page, site, ['/admin/welcome', '/admin/notes', '/admin/media', '/auth/logout', '/admin']);

  await page.context().clearCookies();
  await button(page, 'Publish').click();
  await page.getByLabel('Your text').waitFor();
  await assertAccessible(page);
});

test('the public pages', async (t) => {
  const provider = await startProvider(t);
  const site = await startSite(t, { ADMIN_ME: provider.me, FEDIVERSE_USERNAME: 'owner' });
  await populate(site);
  const page = await openPage(t, { statuses: [404, 410] });
  await checkPages(t, page, site, [
    ...['/notes/photos', '/tags', '/archive/2025/03', '/about', '/photos#photo-4-2'],
    ...['/search?q=nothing', '/auth/login', ['/notes/gone', 410]],
  ]);

  // Between them, these have every part that a theme styles.
  const themed = ['/', '/notes/article', '/tags/tea', '/archive', '/photos', '/subscribe', '/search?q=heading'];
  for (const theme of THEMES) {
    await t.test(theme, async (t) => {
      await updateSiteSettings(site.context.db, { theme, accent: '', language: 'en' });
      await checkPages(t, page, site, [...themed, ['/notes/draft', 404]]);
    });
    await t.test(`${theme}, right to left and with a pale accent`, async (t) => {
      await updateSiteSettings(site.context.db, { accent: '#ffee00', language: 'ar' });
      await checkPages(t, page, site, ['/', '/notes/article']);
    });
  }
});

test('the admin', async (t) => {
  const site = await startSite(t, { STARPUNK_PERF_MONITORING_ENABLED: 'true' });
  const file = await populate(site);
  const page = await openPage(t, { statuses: [404] });
  await signInWith(page, site);
  const notes = ['', '?state=deleted', '?q=nothing', '/1', '/1/versions', '/2', '/3/purge', '/4'];
  const sections = [
    'media',
    `media/${file.name}`,
    'settings',
    'site',
    'appearance',
    'menu',
    'cards',
    'sessions',
    'mentions',
    'activity',
    'jobs',
    'jobs/held',
    'media/damaged',
    'transfer',
    'fediverse',
    'hub',
    'apps',
    'apps?starter=1',
    'backups/schedule',
    'doctor',
    'performance',
  ];
  await checkPages(t, page, site, [
    ...['/admin', '/notes/draft', '/notes/article', ['/admin/no-such-page', 404]],
    ...notes.map((rest) => `/admin/notes${rest}`),
    ...sections.map((section) => `/admin/${section}`),
  ]);
});
