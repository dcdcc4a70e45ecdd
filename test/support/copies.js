import assert from 'node:assert/strict';
import { findJob } from '../../dist/base/jobs/store.js';
import { findNote } from '../../dist/core/notes/store.js';
import { updateNote } from '../../dist/core/notes/writing/publishing.js';
import { refreshCopy } from '../../dist/protocols/syndication/connections.js';
import { copiesOf } from '../../dist/protocols/syndication/copies.js';
import { startMastodon } from './mastodon.js';
import { signIn } from './owner.js';
import { startSite } from './site.js';
import { waitFor } from './wait.js';

/** Ways to drive and watch the copies of a site that is open in this process. */
export function copying({ context }) {
  const { db } = context;
  const jobs = () => db.all("SELECT id, state, result FROM jobs WHERE kind = 'copy-note' ORDER BY updated_at, id");
  const isBusy = ({ state }) => state === 'waiting' || state === 'running';

  /** Waits for every copy's job to end, and skips the pauses between tries. Resolves to the last one. */
  async function copied() {
    const pauses = "UPDATE jobs SET due_at = 0 WHERE kind = 'copy-note' AND state = 'waiting' AND due_at > ?";
    const isDone = async () => {
      await db.write(() => db.run(pauses, Date.now()));
      return !jobs().some(isBusy);
    };
    await waitFor(isDone, () => `the copies: ${JSON.stringify(jobs())}`);
    return jobs().at(-1);
  }

  /** Reads a note's responses now. Resolves to the account's job. */
  async function read(note) {
    const [copy] = copiesOf(db, note.id);
    assert.ok(copy?.post, 'the note has a copy');
    await refreshCopy(db, copy);
    const job = () => findJob(db, 'read-responses', copy.account);
    await waitFor(
      () => job().state !== 'running' && (job().dueAt ?? Infinity) > Date.now() && job().result,
      'the reading',
    );
    await copied();
    return job();
  }

  return {
    copied,
    read,
    change: (note, changes) =>
      updateNote(context, note.id, { properties: (now) => ({ ...now.properties, ...changes }) }),
    syndication: (note) => findNote(db, note.id).properties.syndication,
    responses: (note) =>
      db
        .all('SELECT type, handle FROM mentions WHERE note_id = ? ORDER BY type, handle', note.id)
        .map(({ type, handle }) => `${type} ${handle}`),
  };
}

/** A site whose owner has connected an account on a stand-in with these `traits`. */
export async function copyingToMastodon(t, traits) {
  const [site, mastodon] = [await startSite(t), await startMastodon(t, traits)];
  const owner = await signIn(site);
  const connect = () => owner.post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token });
  assert.equal((await connect()).status, 303);
  const { db } = site.context;
  return {
    ...copying(site),
    site,
    db,
    mastodon,
    owner,
    connect,
    publish: (content, more) => site.publish({ content, 'mp-syndicate-to': mastodon.uid, ...more }),
    latest: () => findNote(db, db.get('SELECT max(id) AS id FROM notes').id),
    posts: (words) => mastodon.own().filter(({ sent }) => sent.status.includes(words)),
  };
}
