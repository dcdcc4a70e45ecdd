import assert from 'node:assert/strict';
import test from 'node:test';
import { commentsOn, sendComment } from '../support/comments.js';
import { runCommand } from '../support/program.js';
import { openSite, startSite } from '../support/site.js';

test('comments survive going back to 1.1.0, and come up again as comments', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const note = await site.publish('Toast');
  await sendComment(site, note, { url: 'ada.example' });
  const sent = commentsOn(site.context, note);
  assert.equal(sent.length, 1);
  await site.stop();

  const { DATA_DIR } = site.env;
  const { code, stderr } = await runCommand(['migrate', 'down', '--to', '18'], { DATA_DIR });
  assert.equal(code, 0, stderr);
  assert.deepEqual(commentsOn((await openSite(t, { DATA_DIR })).context, note), sent);
});
