import { MAX_EVENTS } from '../../dist/core/activity/record.js';
import { attribute } from '../../dist/core/responses/authors.js';
import { addResponse } from '../../dist/core/responses/record.js';
import { signIn } from '../support/owner.js';
import { response } from '../support/responses.js';
import { openSite } from '../support/site.js';
import { copySite } from './fixtures.js';
import { launchStarPunk, reportSlowest, timed } from './tools.js';

const EVENTS = Number(process.env.EVENTS ?? MAX_EVENTS);
const LIKES_OF_ONE = EVENTS / 20;
const BATCH = 1000;

/** A fifth are replies, and the rest likes and reposts of 2,000 notes. The newest are all likes of the first note. */
function nthEvent(n) {
  if (n >= EVENTS - LIKES_OF_ONE) return [1, response(`fan${n}`, 'like')];
  const [noteId, name] = [2 + Math.floor(n / 50), `reader${n % 7919}`];
  if (n % 5 === 0) return [noteId, response(name, 'reply', `r${n}`, { html: `<p>${'Well said. '.repeat(20)}</p>` })];
  return [noteId, response(name, n % 5 === 1 ? 'repost' : 'like')];
}

export async function activity(t, data) {
  const DATA_DIR = copySite(t, await data.small());
  const { db } = (await openSite(t, { DATA_DIR })).context;
  for (let start = 0; start < EVENTS; start += BATCH) {
    const batch = Array.from({ length: BATCH }, (_, n) => nthEvent(start + n));
    await db.write(() => batch.map(([noteId, found]) => addResponse(db, noteId, attribute(db, found).response, true)));
  }
  await db.write(() => db.run("UPDATE mentions SET status = 'pending' WHERE note_id = 1"));
  const { count } = db.get('SELECT count(*) AS count FROM activity');
  const { url } = await launchStarPunk(t, DATA_DIR);
  const owner = await signIn({ url, env: { DATA_DIR, BASE_URL: url } });
  const open = (route) =>
    timed(async () => {
      const answer = await owner.get(`/admin${route}`);
      await answer.text();
      if (answer.status !== 200) throw new Error(`${route} gave ${answer.status}`);
    });

  const events = `${count.toLocaleString('en')} events`;
  await reportSlowest(`other admin pages, with ${events} unread`, ['/', '/notes'], open, 50);
  const queries = ['', 'show=replies', 'show=likes', 'show=problems', 'line=like-1'];
  const deep = [EVENTS / 2, 100].flatMap((id) => [`before=${id}`, `show=likes&before=${id}`]);
  const routes = [...queries, ...deep].map((query) => `/activity?${query}`);
  await reportSlowest(`pages of Activity, ${events}`, [...routes, '/mentions'], open, 50);
  const openUnread = async (route) => {
    await db.write(() => db.run('UPDATE activity SET read_at = NULL WHERE id > ?', EVENTS - 2 * LIKES_OF_ONE));
    return open(route);
  };
  const what = `openings that mark ${LIKES_OF_ONE.toLocaleString('en')} likes of one note as read`;
  await reportSlowest(what, ['/activity', '/activity?show=likes'], openUnread, 50);
}
