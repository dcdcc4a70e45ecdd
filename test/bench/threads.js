import { outdateRoute } from '../../dist/base/db/generation.js';
import { storeFace, wantFace } from '../../dist/core/people/faces.js';
import { meetAuthor, profileOf } from '../../dist/core/responses/authors.js';
import { insertResponse } from '../../dist/core/responses/store.js';
import { tempFolder } from '../support/folders.js';
import { rawRequest } from '../support/net.js';
import { response } from '../support/responses.js';
import { openSite } from '../support/site.js';
import { BROWSER, figure, interleaved, launchStarPunk, report, timed } from './tools.js';

const [REPLIES, LIKES] = [1000, 5000];
const WORDS = '<p>I walked there last spring, and the <a href="https://a.example/">river</a> was just as high.</p>';

/** Everyone has a face. Two in three replies answer another, and the owner answers one in twenty. */
async function seedConversation({ context: { db }, publish }) {
  const note = await publish('Popular');
  const authorFace = 'https://social.example/face';
  const replies = Array.from({ length: REPLIES }, (_, n) =>
    response(`u${n}`, 'reply', WORDS, {
      ...{ authorFace, url: `https://social.example/@u${n}/1`, remoteId: `https://social.example/${n}` },
      inReplyTo: n % 3 === 0 ? '' : `https://social.example/${n - 1}`,
    }),
  );
  const likes = Array.from({ length: LIKES }, (_, n) => response(`u${n}`, 'like', '', { authorFace }));
  await db.write(() => {
    for (const each of [...replies, ...likes]) {
      const { id } = meetAuthor(db, profileOf(each, 'server'));
      insertResponse(db, note.id, each, 'approved');
      wantFace(db, each.account);
      storeFace(db, id, authorFace, Buffer.alloc(2000));
    }
  });
  for (const { url } of replies.filter((_, n) => n % 20 === 0)) {
    await publish({ content: 'So it was.', 'in-reply-to': url, visibility: 'unlisted' });
  }
  await db.write(() => db.run('DELETE FROM jobs'));
}

export async function thread(t) {
  const DATA_DIR = tempFolder(t);
  const seeded = await openSite(t, { DATA_DIR });
  const { db } = seeded.context;
  await seedConversation(seeded);
  const { url } = await launchStarPunk(t, DATA_DIR, { WORKERS: '1' });
  const afterChange = (route) => async () => {
    await db.write(() => outdateRoute(db, '/notes/popular'));
    return timed(async () => {
      const { status } = await rawRequest(url + route, { headers: BROWSER });
      if (status !== 200) throw new Error(`${route} gave ${status}`);
    });
  };
  const [first, last, home] = await interleaved(
    ['/notes/popular', '/notes/popular?responses=10', '/'].map(afterChange),
    21,
  );
  const what = `A note with ${figure(REPLIES)} replies and ${figure(LIKES)} likes, built anew`;
  const result = `**${figure(first, 1)} ms**; its tenth part ${figure(last, 1)} ms`;
  report(what, result, 'under 50 ms', Math.max(first, last) < 50);
  report('The home page that counts them, built anew', `${figure(home, 1)} ms`);
}
