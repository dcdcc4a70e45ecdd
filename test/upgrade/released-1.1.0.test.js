import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { everyNote } from '../../dist/core/notes/listing/owner-lists.js';
import { updateNote } from '../../dist/core/notes/writing/publishing.js';
import { importPath } from '../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../support/folders.js';
import { signIn } from '../support/owner.js';
import { runCommand } from '../support/program.js';
import { openSite, startSite } from '../support/site.js';
import { contentsOf, fixture, loadDump, unpacked } from './dumps.js';

const BASE_URL = 'https://blog.example/';
const openDump = (t) => openSite(t, { BASE_URL, DATA_DIR: loadDump(t, '1.1.0').DATA_DIR });

test('a database of 1.1.0 opens whole', async (t) => {
  const { stored, DATA_DIR } = loadDump(t, '1.1.0');
  const site = await startSite(t, { BASE_URL, DATA_DIR, FEDIVERSE_USERNAME: 'ada', SESSION_SECURE: 'false' });
  const notes = [...everyNote(site.context.db)];
  assert.equal(stored.length, 5);
  assert.deepEqual(
    notes.map((note) => [note.guid, note.slug, note.state, note.publishedAt, JSON.stringify(note.properties)]),
    stored,
  );

  const owner = await signIn(site);
  const [key] = /(?<=BEGIN PUBLIC KEY-----\\n)[\w/]+/.exec(readFileSync(fixture('1.1.0.sql'), 'utf8'));
  const pages = [
    ['/', /lang="de".*theme-gazette.*accent-0c8599.*href="\/about".*Rain again.*On tea.*Heights/s],
    ['/about', /Short walks/],
    ['/notes/rain', /As ever.*u-syndication.*FAN.*<summary[^>]*>Weather.*Here too/s],
    ['/activitypub/actor', new RegExp(key)],
    ['/notes/rain', /activitypub\/notes\/1-ebabebe6ec5426bbe4db"/],
    ['/activitypub/notes/3-71db5d0e2ce424ff306f', /"type":"Note"/],
    ['/activitypub/followers', /"totalItems":1/],
    ['/admin/mentions?status=private', /Between us.*@x@spam\.example/s],
    ['/admin/accounts', /@ada\.test/],
    ['/admin/sessions', /Phone/],
    ['/admin/notes/1', /copies\.example\/@ada\/1000/],
  ];
  for (const [route, content] of pages) assert.match(await owner.text(route), content, route);
});

test('a draft of 1.1.0 still loses the words that were taken out of it', async (t) => {
  const { context } = await openDump(t);
  assert.equal((await updateNote(context, 5, { properties: () => ({ content: ['Staying'] }) })).slug, 'staying');
});

test('an export of 1.1.0 gives back the site that it was made from, but for the wish to cross-post', async (t) => {
  const [original, site] = [contentsOf(await openDump(t)), await openSite(t, { BASE_URL })];
  const { imported, failures, warnings } = await importPath(site.context, fixture('1.1.0-export'));
  assert.deepEqual([imported, failures, warnings], [5, [], []]);
  delete original.notes[0].facts[4]['mp-syndicate-to'];
  assert.deepEqual(contentsOf(site), original);
  assert.equal(site.context.db.get('SELECT title FROM cards').title, 'On tea');
});

test('a folder of automatic backups from 1.1.0 is restored', async (t) => {
  const [folder, env] = [unpacked(t, '1.1.0-backups.tar.gz'), { DATA_DIR: tempFolder(t), BASE_URL }];
  assert.equal((await runCommand(['restore', folder], env)).code, 0);
  const restored = contentsOf(await openSite(t, env));
  assert.deepEqual(restored, contentsOf(await openDump(t)));
  const photo = `media/${restored.media[0]}`;
  assert.deepEqual(readFileSync(join(env.DATA_DIR, photo)), readFileSync(fixture(`1.1.0-export/${photo}`)));
});
