import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findingLine, summaryLines, unlisted } from '../../../dist/operations/transfer/summary.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { outbox, page, toot } from './samples.js';

test('many warnings with one cause are one line, and bury no other', async (t) => {
  const pictures = Array.from({ length: 1200 }, (_, index) => `![](/img/${index}.png)`);
  const { summary } = await importFiles(t, await openSite(t), {
    'a.md': page('date: 2024-03-05', pictures.slice(0, 600).join('\n\n')),
    'b.md': page('date: 2024-03-06', pictures.slice(600).join('\n\n')),
    'c.md': page('date: 2024-03-07', 'A {% spinner %} turns'),
  });
  assert.deepEqual(
    summary.warnings.map((warning) => findingLine(warning).replace(/^[^/]*./, '')),
    [
      'a.md: /img/0.png is not in the archive. Add it and import again. There are 1,199 more like it.',
      'c.md: A template tag was left as text: {% spinner %} Edit the note to replace it.',
    ],
  );
  assert.match(summary.warnings[0].others[0].reason, /^\/img\/1\.png/);
  assert.deepEqual([summary.warned, unlisted(summary.warnings, summary.warned)], [1201, 0]);
});

test('what was skipped is counted in the singular too', async (t) => {
  const direct = (id) => toot(id, 'Direct', { to: [], cc: [] });
  const site = await openSite(t);
  for (const [items, line] of [
    [[direct(1)], 'Skipped 1: 1 direct message.'],
    [[direct(1), direct(2)], 'Skipped 2: 2 direct messages.'],
  ]) {
    const { summary } = await importFiles(t, site, { 'outbox.json': outbox(items) });
    assert.equal(summaryLines(summary)[1], line);
  }
});
