import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { everyNote } from '../../dist/core/notes/listing/owner-lists.js';
import { photo, video } from '../support/images.js';
import { startMicropub } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { workersOf } from '../support/processes.js';
import { startProgram } from '../support/program.js';
import { seededRandom } from '../support/random.js';
import { openSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

/** Posts and uploads from several clients until stopped, and remembers what was acknowledged. */
function startClients(app, jpeg) {
  const acknowledged = [];
  const refusals = [];
  let serial = 0;
  let isRunning = true;
  async function client(kind) {
    while (isRunning) {
      const content = `Note ${++serial} #soak ends here`;
      const bytes = Buffer.concat([video(100_000), Buffer.from(content)]);
      const request = {
        note: () => app.form({ content }),
        photo: () => app.multipart(Object.entries({ content, photo: jpeg })),
        file: () => app.upload(bytes),
      };
      const response = await request[kind]().catch(() => undefined);
      if (response?.status === 201) acknowledged.push({ kind, content, url: response.location });
      else if (response) refusals.push(response);
      // Only so that a client does not spin while the server is down.
      else await pause(20);
    }
  }
  const clients = ['note', 'note', 'note', 'photo', 'file'].map(client);
  function stop() {
    isRunning = false;
    return Promise.all(clients);
  }
  return { acknowledged, refusals, stop };
}

async function assertWhole(t, program, acknowledged) {
  const { db, config, urls } = (await openSite(t, program.env)).context;
  assert.deepEqual(db.connection.pragma('integrity_check'), [{ integrity_check: 'ok' }]);
  assert.deepEqual(db.connection.pragma('foreign_key_check'), []);

  // Also the notes whose answer never arrived: each is there whole, or not at all.
  const notes = new Map();
  for (const { slug, properties, html } of everyNote(db)) {
    assert.match(html, /Note \d+ .*ends here/);
    notes.set(urls.note(slug), properties);
    for (const url of properties.photo ?? [])
      assert.ok(db.get('SELECT 1 FROM media WHERE name = ?', url.split('/').at(-1)), url);
  }
  const counts = db.get(`SELECT (SELECT count(*) FROM note_search WHERE note_search MATCH 'ends') AS searched,
    (SELECT count(*) FROM note_tags) AS tagged, (SELECT listed FROM tags) AS counted, (SELECT sum(listed) FROM months) AS archived`);
  assert.deepEqual(Object.values(counts), Array(4).fill(notes.size));
  for (const { name, size } of db.all('SELECT name, size FROM media'))
    assert.equal(statSync(join(config.mediaDir, name)).size, size);

  for (const { kind, content, url } of acknowledged) {
    if (kind === 'file') assert.ok((await rawRequest(url)).text.endsWith(content), url);
    else
      assert.deepEqual(
        [notes.get(url)?.content, notes.get(url)?.photo?.length],
        [[content], kind === 'photo' ? 1 : undefined],
        url,
      );
  }
}

/** SIGKILLs a worker and the whole server in turn, at seeded moments, under concurrent posts and uploads. */
export async function survivesKills(t, { kills, seed }) {
  const random = seededRandom(seed);
  const owned = await startMicropub(t, { WORKERS: '2' }, startProgram);
  let program = owned.site;
  const { acknowledged, refusals, stop } = startClients(owned.app, await photo());
  try {
    for (let kill = 0; kill < kills; kill++) {
      const [start, due] = [acknowledged.length, 5 + random() * 60];
      await waitFor(
        () => acknowledged.length > start + due && acknowledged.slice(start).some(({ kind }) => kind !== 'note'),
      );
      if (kill % 2 === 0) {
        const workers = workersOf(program);
        process.kill(workers[Math.floor(random() * workers.length)], 'SIGKILL');
      } else {
        await program.kill();
        program = await startProgram(t, program.env);
      }
    }
  } finally {
    await stop();
  }
  assert.deepEqual(refusals, []);
  await assertWhole(t, program, acknowledged);
  const files = acknowledged.filter(({ kind }) => kind !== 'note').length;
  t.diagnostic(`${kills} kills, ${acknowledged.length} acknowledged writes, ${files} of them with a file`);
}
