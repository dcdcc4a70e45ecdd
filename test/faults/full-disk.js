import assert from 'node:assert/strict';
import { mediaFiles, video } from '../support/images.js';
import { rawRequest } from '../support/net.js';

/** `fill` makes the server's writes fail, and `free` ends that. */
export async function survivesFullDisk({ site: program, app }, { fill, free }) {
  const upload = () => app.upload(video(500_000));
  assert.equal((await app.form({ content: 'Before' })).status, 201);
  assert.equal((await upload()).status, 201);
  const files = mediaFiles(program.env.DATA_DIR);

  fill();
  for (const { status, text } of [await app.form({ content: `During ${'word '.repeat(50_000)}` }), await upload()]) {
    assert.equal(status, 503, text);
    assert.match(JSON.parse(text).error_description, /disk is full/);
  }
  for (const route of ['/', '/notes/before', '/feed.xml', '/search?q=before']) {
    const { status, text } = await rawRequest(program.url + route);
    assert.deepEqual([status, text.includes('Before'), text.includes('During')], [200, true, false], route);
  }
  assert.deepEqual(mediaFiles(program.env.DATA_DIR), files);

  free();
  assert.equal((await app.form({ content: 'After' })).status, 201);
  assert.equal((await upload()).status, 201);
  const { items } = JSON.parse((await rawRequest(`${program.url}/feed.json`)).text);
  assert.deepEqual(
    items.map(({ url }) => url.split('/').at(-1)),
    ['after', 'before'],
  );
}
