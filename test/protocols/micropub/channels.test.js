import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertRefused, created, startMicropub } from '../../support/micropub.js';

test('the commands that a note keeps', async (t) => {
  const { site, app } = await startMicropub(t);

  await t.test('a page is made, listed, and turned into a note and back', async () => {
    const { channels } = (await app.query('q=channel')).json;
    assert.deepEqual(channels, (await app.query('q=config')).json.channels);
    const [notes, pages] = channels.map(({ uid }) => uid);
    const page = created(await app.form(`name=About&content=Me&pinned=true&mp-channel=${pages}`));
    assert.equal(page, `${site.url}/about`);
    const { 'mp-channel': channel, pinned } = await app.source(page);
    assert.deepEqual([channel, pinned], [['pages'], ['true']]);

    const film = created(await app.create({ 'watch-of': ['https://films.example/1'] }));
    const lists = {
      [`mp-channel=${pages}`]: [page],
      [`mp-channel=${notes}`]: [film],
      'post-type=watch': [film],
      'post-type=read': [],
    };
    for (const [filter, urls] of Object.entries(lists)) {
      const { items } = (await app.query(`q=source&${filter}`)).json;
      assert.deepEqual(
        items.map(({ properties }) => properties.url[0]),
        urls,
        filter,
      );
    }

    const note = `${site.url}/notes/about`;
    const moves = [
      [{ replace: { 'mp-channel': [notes] } }, note],
      [{ add: { 'mp-channel': ['pages'] } }, page],
      [{ add: { 'mp-channel': ['posts'] } }, note],
      [{ 'mp-channel': 'pages' }, page],
      [{ replace: { 'mp-channel': [''] } }],
      [{ delete: ['mp-channel'], 'mp-channel': ['pages'] }],
      [{ delete: ['mp-channel'] }, note],
    ];
    for (const [changes, location] of moves) {
      const answer = await app.update(note, changes);
      assert.deepEqual([answer.status, answer.location], [location ? 201 : 204, location], JSON.stringify(changes));
    }
    assert.equal((await app.source(note))['mp-channel'], undefined);
  });

  await t.test('any other channel is the default one, and a note is in only one', async () => {
    assert.match(created(await app.create({ content: ['Soup'], 'mp-channel': ['recipes'] })), /\/notes\/soup$/);
    const answer = await app.create({ content: ['x'], 'mp-channel': ['pages', 'default'] });
    assertRefused(answer, 400, 'invalid_request', /"mp-channel"/);
  });

  await t.test('where a note is to be copied', async () => {
    const url = created(await app.form('content=Hello&mp-syndicate-to[]=a&mp-syndicate-to[]='));
    const steps = [
      [{ replace: { content: ['Hi'] }, 'mp-syndicate-to': [''] }, ['a']],
      [{ 'mp-syndicate-to': ['b', 'a'] }, ['a', 'b']],
      [{ delete: { 'mp-syndicate-to': ['a'] }, add: { 'mp-syndicate-to': ['c'] } }, ['b', 'c']],
      [{ replace: { 'mp-syndicate-to': [] } }, undefined],
    ];
    for (const [changes, uids] of steps) {
      assert.equal((await app.update(url, changes)).status, 204);
      assert.deepEqual((await app.source(url))['mp-syndicate-to'], uids);
    }
  });
});
