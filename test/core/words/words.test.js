import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import test from 'node:test';
import { load } from 'cheerio';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { insertResponse } from '../../../dist/core/responses/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { phrases as english } from '../../../dist/core/words/languages/en.js';
import { LANGUAGES, wordsIn } from '../../../dist/core/words/words.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const FOLDER = new URL('../../../src/core/words/languages/', import.meta.url);

test('each language has a file, marked as model-translated, whose phrases have the same places and links', async () => {
  assert.deepEqual(
    readdirSync(FOLDER).sort(),
    Object.keys(LANGUAGES)
      .map((name) => `${name}.ts`)
      .sort(),
  );
  const shapeOf = (phrase) => (phrase.other ?? phrase).match(/\{\w+\}|\[|\]/g)?.sort();
  for (const language of Object.keys(LANGUAGES).filter((name) => name !== 'en')) {
    assert.match(readFileSync(new URL(`${language}.ts`, FOLDER), 'utf8'), /Model-translated/);
    const { phrases } = await import(`../../../dist/core/words/languages/${language}.js`);
    for (const [name, phrase] of Object.entries(english)) {
      assert.deepEqual(shapeOf(phrases[name]), shapeOf(phrase), `${language}: ${name}`);
    }
  }
});

test('a language code finds its words, its direction and its plurals', () => {
  for (const [code, language, direction = 'ltr'] of [
    ['pt-BR', 'pt'],
    ['de-CH-1996', 'de'],
    ['zh', 'zh'],
    ['zh-TW', 'zh-Hant'],
    ['nl', 'en'],
    ['xx', 'en'],
    ['ar-EG', 'ar', 'rtl'],
    ['he', 'en', 'rtl'],
    ['fa', 'en', 'rtl'],
  ]) {
    assert.deepEqual([code, wordsIn(code).language, wordsIn(code).direction], [code, language, direction]);
  }
  const counted = (code, ...counts) => counts.map((count) => wordsIn(code).count('notes', count));
  assert.deepEqual(counted('ru', 21, 3, 11), ['21 заметка', '3 заметки', '11 заметок']);
  assert.deepEqual(counted('ar', 1, 2), ['تدوينة واحدة', 'تدوينتان']);
  assert.deepEqual(counted('de', 1, 1200), ['1 Notiz', '1.200 Notizen']);
  assert.equal(wordsIn('en').html('workBy', { what: '$& {author}', author: 'A' }), '$& {author} by A');
});

test('after a change of language, no public page has an English word of ours', async (t) => {
  const site = await startSite(t);
  const { db, urls } = site.context;
  await updateSiteSettings(db, { name: 'مدونة', description: 'نبذة' });
  const dated = { published: '2020-03-04', category: 'شاي' };
  for (let n = 0; n < 21; n++) await site.publish({ ...dated, content: `نص ${n}` }, { slug: `${n}` });
  const properties = {
    'like-of': 'شيء',
    sensitive: 'true',
    rating: '4',
    pinned: 'true',
    content: 'نص[^1]\n\n[^1]: ذيل',
  };
  const note = await site.publish({ ...dated, ...properties }, { slug: 'all' });
  await deleteNote(site.context, (await site.publish('نص', { slug: 'gone' })).id);
  await db.write(() => {
    for (const type of ['like', 'reply', 'mention']) {
      const url = `https://10.example/${type}`;
      const said = {
        type,
        rsvp: null,
        authorName: '',
        authorUrl: '',
        title: '',
        html: type.length.toString(),
        publishedAt: null,
      };
      insertResponse(db, note.id, { ...said, source: url, url, target: urls.note('all'), receivedAt: 1 }, 'approved');
    }
  });
  assert.match(await site.text('/notes/all'), /Sensitive content/);

  await updateSiteSettings(db, { language: 'ar' });
  await waitFor(async () => (await site.text('/notes/all')).includes('محتوى حساس'));
  const routes = '/ /notes/all /notes/gone /none /tags /tags/شاي /archive /archive/2020 /archive/2020/03 /photos';
  for (const route of [...routes.split(' '), '/subscribe', '/search', '/search?q=نص', '/search?q=غائب']) {
    const $ = load(await site.text(route));
    assert.deepEqual({ ...$('html').attr() }, { lang: 'ar', dir: 'rtl' });
    const labels = $('[aria-label], [placeholder]')
      .toArray()
      .map(({ attribs }) => attribs['aria-label'] ?? attribs.placeholder);
    const text = [$('title, body').text(), ...labels].join(' ');
    const latin = text
      .replace(/RSS|Atom|JSON Feed|NetNewsWire|Feedly|Inoreader|http\S+|\.example/g, '')
      .match(/[a-z]+/gi);
    assert.deepEqual(latin, null, route);
  }
});
