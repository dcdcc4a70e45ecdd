import assert from 'node:assert/strict';
import test from 'node:test';
import { recordResponse } from '../../../dist/core/responses/from-accounts.js';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { tempFolder } from '../../support/folders.js';
import { freePort } from '../../support/net.js';
import { flush, PAGE, startTopic, told } from '../../support/notifications.js';
import { signIn } from '../../support/owner.js';
import { runCommand, startProgram } from '../../support/program.js';
import { response } from '../../support/responses.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

/** A site that is not running, with a reply that has yet to be told. */
async function stoppedSite(t) {
  const [topic, PORT] = [await startTopic(t), String(await freePort())];
  const env = { DATA_DIR: tempFolder(t), PORT, BASE_URL: `http://127.0.0.1:${PORT}`, NOTIFY_URL: topic.address };
  await (await startProgram(t, { ...env, BACKUP_INTERVAL: '0' })).stop();
  const site = await openSite(t, env);
  const note = await site.publish('On reeds');
  const reply = ({ context: { db } }, name) =>
    db.write(() => recordResponse(db, note.id, response(name, 'reply', 'Hi')));
  await reply(site, 'Al');
  return { site, env, topic, reply };
}

test('what waited over a restart goes by itself, and once, with several workers', async (t) => {
  const { site, env, topic, reply } = await stoppedSite(t);
  await startProgram(t, { ...env, WORKERS: '3' });
  await waitFor(() => topic.messages.length > 0);
  await reply(site, 'Bo');
  await waitFor(async () => {
    await flush(site);
    return topic.messages.length > 1;
  });
  assert.deepEqual(
    told(topic),
    ['Al', 'Bo'].map((name) => `${name} replied to “On reeds” (waiting) | Hi`),
  );
});

test('a restored site repeats nothing, and a copy at another address stays silent', async (t) => {
  const { site, env, topic, reply } = await stoppedSite(t);
  await runBackup(site.context.config, true);
  async function restore(settings) {
    const there = { ...settings, DATA_DIR: tempFolder(t) };
    assert.equal((await runCommand(['restore', site.context.config.BACKUP_DIR], there)).code, 0);
    return startSite(t, there);
  }

  const copy = await restore({ NOTIFY_URL: topic.address });
  await reply(copy, 'Trial');
  await copy.context.db.write(() => copy.context.db.run("UPDATE jobs SET due_at = 1 WHERE kind = 'notify'"));
  assert.match(await (await signIn(copy)).text(PAGE), /this copy of the site is paused/);

  const restored = await restore(env);
  await flush(restored);
  await reply(restored, 'Bo');
  await flush(restored);
  assert.deepEqual(told(topic), ['Bo replied to “On reeds” (waiting) | Hi']);
});
