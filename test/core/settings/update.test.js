import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readSiteSettings } from '../../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { startSite } from '../../support/site.js';

const letters = (length) => 'a'.repeat(length);
const address = (length) => 'https://other.example/'.padEnd(length, 'a');
const addresses = (count) => Array.from({ length: count }, (_, n) => `https://other.example/${n}`);

test('site settings', async (t) => {
  const { db } = (await startSite(t)).context;
  const assertRefused = async (field, value, message) => {
    const before = readSiteSettings(db);
    const changes = { description: 'Not saved either', [field]: value };
    await assert.rejects(updateSiteSettings(db, changes), { field, message });
    assert.deepEqual(readSiteSettings(db), before);
  };

  await t.test('a value at its limit is saved, and one past it is refused in the words of the form', async () => {
    for (const [field, limit, make, message] of [
      ['name', 200, letters, 'The name of the site can have at most 200 characters.'],
      ['author', 200, letters, 'Your name can have at most 200 characters.'],
      ['description', 1000, letters, 'The description can have at most 1,000 characters.'],
      ['css', 50_000, letters, 'The extra CSS can have at most 50,000 characters.'],
      ['avatar', 2000, address, 'The address of your avatar can have at most 2,000 characters.'],
      ['links', 2000, (length) => [address(length)], 'The address of a profile can have at most 2,000 characters.'],
      ['links', 50, addresses, 'Give at most 50 links.'],
    ]) {
      await updateSiteSettings(db, { [field]: make(limit) });
      assert.deepEqual(readSiteSettings(db)[field], make(limit));
      await assertRefused(field, make(limit + 1), message);
    }
  });

  await t.test('a value of the wrong kind is refused, and nothing beside it is saved', async () => {
    for (const [field, value, message] of [
      ['name', ' \n', /needs a name/],
      ['author', 7, /must be text/],
      ['avatar', 'mailto:owner@blog.example', /not a web address/],
      ['links', ['javascript:alert(1)'], /not a web address/],
      ['links', 'https://other.example/', /at most 50 links/],
      ['language', 'english', /not a language code/],
      ['language', 'en-', /not a language code/],
      ['language', letters(36), /at most 35 characters/],
      ['timeZone', 'Mars/Olympus', /not a time zone/],
      ['timeZone', '+01:00', /not a time zone/],
      ['timeZone', letters(101), /^The time zone can have at most 100 characters/],
    ]) {
      await assertRefused(field, value, message);
    }
  });

  await t.test('values are tidied, and unknown names are ignored', async () => {
    const before = readSiteSettings(db);
    const mail = 'mailto:owner@blog.example';
    await updateSiteSettings(db, { name: ' Field\nNotes ', language: 'PT-br', links: [mail, '', mail], other: 'x' });
    assert.deepEqual(readSiteSettings(db), { ...before, name: 'Field Notes', language: 'pt-BR', links: [mail] });
  });
});
