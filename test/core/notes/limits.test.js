import assert from 'node:assert/strict';
import test from 'node:test';
import { TooLarge } from '../../../dist/base/errors.js';
import { MAX_DEPTH, MAX_TEXT_BYTES, MAX_VALUES } from '../../../dist/core/notes/writing/validate.js';
import { startSite } from '../../support/site.js';

test('limits on a note', async (t) => {
  const site = await startSite(t);
  const prose = (bytes) => 'Plain words in a paragraph.\n\n'.repeat(bytes / 20).slice(0, bytes);
  const nested = (depth) => (depth === 0 ? 'leaf' : { inner: nested(depth - 1) });

  await t.test('text', async () => {
    const note = await site.publish({ content: { html: prose(MAX_TEXT_BYTES) } });
    assert.equal(note.properties.content[0].html.length, MAX_TEXT_BYTES);
    assert.ok((await site.text('/')).length < 10_000, 'a list shows only its excerpt');
    await assert.rejects(site.publish(prose(MAX_TEXT_BYTES + 5000)), TooLarge);
  });

  await t.test('values and nesting', async () => {
    await assert.rejects(site.publish({ content: 'a', x: Array(MAX_VALUES).fill(1) }), TooLarge);
    assert.deepEqual((await site.publish({ x: nested(MAX_DEPTH) })).properties.x, [nested(MAX_DEPTH)]);
    await assert.rejects(site.publish({ x: nested(MAX_DEPTH + 1) }), { field: 'x', message: /nested/ });
  });

  await t.test('Markdown that overflows the stack is refused', async () => {
    await assert.rejects(site.publish(`${'> '.repeat(50_000)}a`), { field: 'content', message: /too complex/ });
    assert.match((await site.publish('> still *fine*')).html, /<blockquote>\n<p>still <em>fine/);
  });

  await t.test('slow Markdown is rendered or refused off the main thread, which goes on serving', async () => {
    let isPending = true;
    const outcome = site
      .publish('*a _b [c](<d '.repeat(80_000))
      .then(
        ({ state }) => state,
        ({ message }) => message,
      )
      .finally(() => {
        isPending = false;
      });
    for (let count = 0; count < 3; count++) assert.equal((await site.request('/health')).status, 200);
    assert.ok(isPending);
    assert.match(await outcome, /^public$|too complex/);
  });
});
