import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNoteByUrl } from '../../../dist/core/notes/addresses.js';
import { assertRefused, created, startMicropub } from '../../support/micropub.js';

const LATER = '2999-01-01T00:00:00Z';
/** What is sent, and the state or warning that the note must then have. */
const WISHES = [
  ['post-status', 'draft', 'draft'],
  ['post_status', 'draft', 'draft'],
  ['postStatus', 'Draft', 'draft'],
  ['post-stauts', 'draft', 'draft'],
  ['mp-post-status', 'draft', 'draft'],
  ['status', 'draft', 'draft'],
  ['draft', true, 'draft'],
  ['isDraft', 'yes', 'draft'],
  ['public', false, 'draft'],
  ['visibility', 'private', 'private'],
  ['visiblity', 'private', 'private'],
  [' Visibility', 'unlisted', 'unlisted'],
  ['mp-visibility', 'private', 'private'],
  ['privacy', 'followers', 'private'],
  ['private', '1', 'private'],
  ['published', LATER, 'scheduled'],
  ['content-warning', 'Spiders', 'Spiders'],
  ['content_warning', 'Spiders', 'Spiders'],
  ['spoiler_text', 'Spiders', 'Spiders'],
  ['content-warning', true, 'Sensitive content'],
  ['sensitive', 'ture', 'Sensitive content'],
  ['status', 'reading', 'public'],
  ['state', 'Ohio', 'public'],
  ['draft', false, 'public'],
  ['post_status', 'published', 'public'],
  ['category', 'private', 'public'],
];

test('no wish to hide is read as "public"', async (t) => {
  const { site, app } = await startMicropub(t);
  const fate = (url) => {
    const { state, warning } = findNoteByUrl(site.context, url);
    return warning ?? state;
  };
  const content = ['Secret'];

  await t.test('wherever it stands and however it is spelt', async () => {
    for (const [name, value, expected] of WISHES) {
      const wish = { [name]: [value] };
      const urls = [
        created(await app.create({ content, ...wish })),
        created(await app.json({ type: ['h-entry'], ...wish, properties: { content } })),
      ];
      if (typeof value === 'string') {
        urls.push(created(await app.form({ content, [name]: value })));
        urls.push(created(await app.form({ content }, { route: `/micropub?${new URLSearchParams(wish)}` })));
      }
      for (const changes of [{ replace: wish }, { replace: { content }, [name]: value }]) {
        urls.push(created(await app.create({ content })));
        assert.equal((await app.update(urls.at(-1), changes)).status, 204);
      }
      assert.deepEqual(new Set(urls.map(fate)), new Set([expected]), `${name}=${value}`);
    }
  });

  await t.test('one that is unclear or contradicted is refused', async () => {
    for (const properties of [{ post_status: ['drafty'] }, { visibility: ['public'], private: [true] }]) {
      assertRefused(await app.create({ content, ...properties }), 400, 'invalid_request', /exactly one of/);
    }
  });

  await t.test('a blank counts as not sent', async () => {
    const hidden = { 'post-status': ['draft'], visibility: ['private'], sensitive: [true], published: [LATER] };
    const url = created(await app.create({ content, ...hidden }));
    for (const blank of [[''], [' '], [null], []]) {
      const replace = Object.fromEntries(Object.keys(hidden).map((name) => [name, blank]));
      assert.equal((await app.update(url, { replace })).status, 204);
      assert.deepEqual(await app.source(url), { content, ...hidden });
    }
  });
});
