import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { ownerNotes } from '../../../dist/core/notes/listing/owner-lists.js';
import { findNote } from '../../../dist/core/notes/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { formFields, submitEditor, textOf } from '../../support/forms.js';
import { mediaFiles, photo, video } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

async function setUp(t) {
  const site = await startSite(t);
  const { db } = site.context;
  await updateSiteSettings(db, { timeZone: 'Europe/Berlin' });
  return {
    site,
    db,
    owner: await signIn(site),
    latest: () => findNote(db, db.get('SELECT max(id) AS id FROM notes').id),
  };
}

const PERSON = { type: ['h-card'], properties: { name: ['A friend'], url: ['https://friend.example/'] } };
const CITED = { type: ['h-cite'], properties: { name: ['A post'], url: ['https://other.example/post'] } };
const FROM_AN_APP = {
  content: [{ html: '\n<p>One\r\ntwo</p>', value: 'One two' }, 'A second part'],
  name: ' Two\nlines ',
  category: ['Paris, France', PERSON, 'tea', 2026, 'https://friend.example/other', '#hash'],
  published: '2025-10-26T02:30:45.123+01:00',
  'in-reply-to': [CITED, 'https://other.example/second'],
  'like-of': 'https://other.example/liked',
  photo: [{ value: 'https://pics.example/a.jpg', alt: 'A\ncat', credit: 'Me' }, 'https://pics.example/b.jpg'],
  visibility: 'Unlisted',
  'post-status': 'published',
  location: 'geo:1,2',
  'x-mood': [{ deep: [1, true, null] }],
};

test('each field of the composer reaches the note', async (t) => {
  const { owner, latest, site } = await setUp(t);
  const response = await submitEditor(owner, '/admin', {
    content: 'One\r\ntwo',
    name: 'A title',
    category: 'tea, slow living, #a #b，茶, tea',
    warning: 'Food',
    response: 'bookmark-of',
    target: 'https://other.example/',
    slug: 'My Slug',
    published: '2025-07-01T09:30',
    visibility: 'unlisted',
    file: [new File([await photo()], 'a.jpg'), new File([video()], 'b.mp4')],
  });
  const { photo: photos, video: videos, ...properties } = latest().properties;
  assert.deepEqual(properties, {
    content: ['One\ntwo'],
    name: ['A title'],
    category: ['tea', 'slow living', 'a', 'b', '茶'],
    'content-warning': ['Food'],
    'bookmark-of': ['https://other.example/'],
    published: ['2025-07-01T09:30:00+02:00'],
    visibility: ['unlisted'],
  });
  for (const [url] of [photos, videos]) assert.equal((await fetch(url)).status, 200);
  assert.equal((await site.request('/notes/my-slug')).status, 200);
  assert.match(textOf(await (await owner.follow(response)).text(), '.notice.success'), /^Published, for those who/);
  assert.equal(textOf(await owner.text('/admin'), '.notice.success'), '');
});

test('the buttons and the date move a note between its states', async (t) => {
  const { owner, latest } = await setUp(t);
  await submitEditor(owner, '/admin', { content: 'Hello', action: 'draft' });
  assert.equal(latest().state, 'draft');
  for (const [changes, state, notice] of [
    [{ published: '2999-01-01T08:00' }, 'scheduled', /^Scheduled for Jan 1, 2999, 8:00/],
    [{ published: '' }, 'public', /^Published\./],
    [{ content: 'Hello again' }, 'public', /^Saved\./],
    [{ visibility: 'private' }, 'private', /for you alone/],
    [{ action: 'draft' }, 'draft', /as a draft/],
  ]) {
    const page = await owner.follow(await submitEditor(owner, '/admin/notes/1', changes));
    assert.equal(latest().state, state);
    assert.match(textOf(await page.text(), '.notice.success'), notice);
  }
});

test('saving an unchanged form changes nothing', async (t) => {
  const { site, owner, db } = await setUp(t);
  const isUnchanged = async (source) => {
    const note = await site.publish(source);
    assert.equal((await submitEditor(owner, `/admin/notes/${note.id}`)).status, 303);
    assert.deepEqual(findNote(db, note.id), note);
  };
  await isUnchanged(FROM_AN_APP);
  await isUnchanged({ content: 42, published: '1850-01-01T00:00:00Z', 'repost-of': 'not an address' });
  const pieces = ['\n', '\r', '\r\n', ' ', '\0', '\t', '\u0085', '\u2028', '\uFEFF', '\uD800', ',', '#', '"', '&amp;'];
  const text = fc.string({ unit: fc.constantFrom(...pieces, '</textarea>', '<script>', 'é', '😀', 'a'), maxLength: 8 });
  const source = fc.record({
    content: text,
    name: text,
    category: fc.array(text, { minLength: 1, maxLength: 3 }),
    'content-warning': text,
    'like-of': text,
    photo: fc.record({ value: text, alt: text }, { noNullPrototype: true }),
  });
  await fc.assert(
    fc.asyncProperty(source, (properties) => isUnchanged({ ...properties, summary: 'x' })),
    { seed: 5, numRuns: 40 },
  );
});

test('a change of the time zone while the form is open does not move the date', async (t) => {
  const { site, owner, db, latest } = await setUp(t);
  const note = await site.publish(FROM_AN_APP);
  const form = formFields(await owner.text('/admin/notes/1'));
  await updateSiteSettings(db, { timeZone: 'Asia/Tokyo' });
  assert.equal((await owner.post('/admin/notes/1', { ...form, action: 'publish' })).status, 303);
  assert.deepEqual(latest(), note);
});

test('an edit touches only its own property, and keeps what the form does not show of it', async (t) => {
  const { site, owner, latest } = await setUp(t);
  const [cat, plain] = FROM_AN_APP.photo;
  const second = 'https://other.example/second';
  for (const [changes, expected] of [
    [{ content: '<p>New</p>' }, { content: [{ html: '<p>New</p>' }, 'A second part'] }],
    [
      { category: 'new, Paris, France, 2026' },
      { category: ['new', 'Paris, France', 2026, PERSON, 'https://friend.example/other'] },
    ],
    [
      { media_alt: ['A dog', 'B'] },
      {
        photo: [
          { ...cat, alt: 'A dog' },
          { value: plain, alt: 'B' },
        ],
      },
    ],
    [{ media_remove: plain }, { photo: [cat] }],
    [{ target: 'https://new.example/' }, { 'in-reply-to': ['https://new.example/', second] }],
    [{ response: 'like-of' }, { 'in-reply-to': [second], 'like-of': [CITED, 'https://other.example/liked'] }],
    [{ target: '' }, { 'in-reply-to': [second] }],
    [{ slug: 'moved' }, {}],
  ]) {
    const { id, properties } = await site.publish(FROM_AN_APP);
    await submitEditor(owner, `/admin/notes/${id}`, changes);
    assert.deepEqual([latest().version, latest().properties], [2, { ...properties, ...expected }]);
  }
});

test('a form that is sent twice makes one note, or one edit', async (t) => {
  const { site, owner, db, latest } = await setUp(t);
  const twice = async (route, form) => {
    const responses = await Promise.all([owner.post(route, form), owner.post(route, form)]);
    assert.deepEqual(
      responses.map(({ status }) => status),
      [303, 303],
    );
  };
  const form = { ...formFields(await owner.text('/admin')), content: 'Once', action: 'publish' };
  await twice('/admin', { ...form, file: new File([await photo()], 'a.jpg') });
  assert.equal(ownerNotes(db, { limit: 9 }).length, 1);
  assert.equal(mediaFiles(site.env.DATA_DIR).length, 1);

  await twice('/admin/notes/1', {
    ...formFields(await owner.text('/admin/notes/1')),
    content: 'Edited',
    category: '#a',
    action: 'publish',
  });
  assert.equal(latest().version, 2);

  await owner.post('/admin', { ...form, content: 'Other text, after going back to the same form' });
  await submitEditor(owner, '/admin', { content: 'Once' });
  assert.equal(ownerNotes(db, { limit: 9 }).length, 3);
});

test('previews come from the real renderer and store nothing', async (t) => {
  const { owner, db } = await setUp(t);
  const form = { content: '**Bold** Vec<String> #tea <img src=x onerror=alert(1)>', name: '<b>' };
  const { html } = await (await owner.post('/admin/preview', form)).json();
  assert.match(html, /&lt;b&gt;.*<strong>Bold<\/strong> Vec&lt;String&gt; <a href="[^"]*\/tags\/tea">/s);
  assert.doesNotMatch(html, /onerror/);
  assert.ok((await (await submitEditor(owner, '/admin', { ...form, action: 'preview' })).text()).includes(html));
  assert.match((await (await owner.post('/admin/preview', { content: ' ' })).json()).problem, /empty/);
  assert.deepEqual(ownerNotes(db, { limit: 1 }), []);
});

test('a link fills the composer in, as text', async (t) => {
  const { owner } = await setUp(t);
  const query = { 'bookmark-of': 'https://other.example/?a="&b', name: '"><script>', quote: 'One\n</textarea>' };
  const page = await owner.text(`/admin?${new URLSearchParams(query)}`);
  const { response, target, name, content } = formFields(page);
  assert.deepEqual(
    [response, target, name, content],
    ['bookmark-of', query['bookmark-of'], query.name, '> One\r\n> </textarea>\r\n\r\n'],
  );
  assert.doesNotMatch(page, /<script>/);
});

test('a note becomes a page or is pinned by a tick box, and stops when that is cleared', async (t) => {
  const { owner, latest } = await setUp(t);
  await submitEditor(owner, '/admin?page=1', { name: 'About', content: 'Me', pinned: ['', '1'] });
  const route = `/admin/notes/${latest().id}`;
  const state = () => [latest().properties['mp-channel'], latest().properties.pinned];
  assert.deepEqual(state(), [['pages'], ['true']]);
  await submitEditor(owner, route, { content: 'A form from before these boxes', page: undefined, pinned: undefined });
  assert.deepEqual(state(), [['pages'], ['true']]);
  await submitEditor(owner, route, { page: '', pinned: '' });
  assert.deepEqual(state(), [undefined, undefined]);
});
