import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';
import { tempFolder } from '../../support/folders.js';
import { nextFollow, startBlog } from '../../support/following.js';
import { runCommand } from '../../support/program.js';
import { listSource, timelineTexts } from '../../support/reader.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

test('with no server, sites and files are followed, listed and unfollowed, and one failure costs no other', async (t) => {
  const [{ context }, blog] = [await openSite(t), await startBlog(t)];
  const run = (...args) => runCommand(args, { DATA_DIR: context.config.DATA_DIR, DEV_MODE: 'true' });
  const file = join(tempFolder(t), 'feeds.opml');
  writeFileSync(file, `<opml><body><outline xmlUrl="${blog.url}/links"/>\n<outline xmlUrl="\x1b[2J"/></body></opml>`);

  const first = await run('follow', 'missing.opml', blog.url, file);
  assert.match(first.stdout, /^Following Reeds .*\n.*\/links\nAdded 2 feeds\. 2 could not be used\.\n$/);
  assert.equal(first.stderr, `missing.opml: There is no such file.\n${file}, line 2: "[2J" is not a web address.\n`);
  assert.equal(first.code, 1);
  const again = await run('follow', `${blog.url}/feed`, '--json');
  assert.deepEqual([again.code, JSON.parse(again.stdout).added, JSON.parse(again.stdout).known.length], [0, [], 1]);

  await listSource(context, 'account', 'acct:bo@b.example', { name: 'Bo\x1b[2J\n', handle: '@bo@b.example' });
  assert.match((await run('follow')).stdout, /^account {2}Bo\[2J \(@bo@b\.example\)\n {2}Paused/m);
  assert.match((await run('follow', '--csv')).stdout, /^Account address,.*\nbo@b\.example,true,false,\n$/);

  const removed = await run('unfollow', 'Bo@b.example', 'c.example', 'reeds');
  assert.deepEqual([removed.code, removed.stdout.match(/^Unfollowed/gm).length], [1, 2]);
  assert.match(removed.stderr, /^c\.example: You do not follow that/);
  await run('unfollow', file);
  assert.deepEqual(JSON.parse((await run('follow', '--json')).stdout), { following: [] });
});

test('a running server asks the account and reads the feed', async (t) => {
  const site = await startFederatedSite(t);
  const [remote, blog] = [await startRemote(t, site), await startBlog(t)];
  const bo = remote.account('bo');
  assert.equal((await runCommand(['follow', bo.handle, `${blog.url}/feed`], site.env)).code, 0);
  assert.equal((await nextFollow(remote)).object, bo.id);
  await waitFor(() => timelineTexts(site.context).includes('A word from Reeds'));
});
