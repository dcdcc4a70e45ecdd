import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ownerNotes } from '../../dist/core/notes/listing/owner-lists.js';
import { DESKTOP, testInEachEngine } from '../support/engines.js';
import { tempFolder } from '../support/folders.js';
import { photo } from '../support/images.js';
import { startSite } from '../support/site.js';

const TEXT = '[name=content]';
const format = (name) => `[data-format=${name}]`;
/** About 3,000 words. */
const LONG = Array.from({ length: 60 }, (_, at) => `Passage ${at}: ${'and then some more words '.repeat(10)}`).join(
  '\n\n',
);

async function setUp(t, tab) {
  const site = await startSite(t);
  await site.publish('#tea');
  await tab.signIn(site);
  return { site, notes: () => ownerNotes(site.context.db, { limit: 9 }).slice(0, -1) };
}

const select = (tab, words) =>
  tab.run((words) => {
    const field = document.querySelector('[name=content]');
    const start = field.value.indexOf(words);
    field.focus({ preventScroll: true });
    field.setSelectionRange(start, start + words.length);
  }, words);
const topOf = (tab, selector) =>
  tab.run((selector) => document.querySelector(selector).getBoundingClientRect().top, selector);
const scrolled = (tab) => tab.run(() => Math.round(scrollY));
const nextFrames = (tab) =>
  tab.run(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
const assertText = async (tab, text) => assert.equal(await tab.read(TEXT), text);

function formOf(tab) {
  return tab.run(() => [
    ...['content', 'name', 'visibility'].map((name) => document.querySelector(`[name=${name}]`).value),
    document.querySelectorAll('.attachments img').length,
    document.querySelector('#publish').textContent,
  ]);
}

testInEachEngine(
  'Back and Forward bring the editor back as it was left, and empty once it is saved',
  async (t, tab) => {
    const { site, notes } = await setUp(t, tab);
    const file = join(tempFolder(t), 'a.jpg');
    writeFileSync(file, await photo());
    await tab.fill('[name=visibility]', 'private');
    await tab.chooseFiles('[name=file]', [file]);
    await tab.see('.attachment:not([aria-busy]) img');
    await tab.click('[name=name]');
    await tab.type('Mine\nFor me');
    await tab.goto(`${site.url}/admin/media`);
    for (const steps of [[tab.back], [tab.forward, tab.back]]) {
      for (const step of steps) await step();
      await tab.see('#publish');
      assert.deepEqual(await formOf(tab), ['For me', 'Mine', 'private', 1, 'Save']);
    }

    // A later page takes the text over and saves it, while the first may still be held for Back.
    await tab.goto(`${site.url}/admin/notes`);
    await tab.goto(`${site.url}/admin`);
    await tab.click('#publish');
    await tab.see('.notice', 'for you alone');
    assert.deepEqual(
      notes().map(({ state, text, attachments }) => [state, text, attachments.length]),
      [['private', 'For me', 1]],
    );
    for (const steps of [[], [tab.back, tab.back], [tab.forward, tab.forward]]) {
      for (const step of steps) await step();
      await tab.until(() => document.querySelector('.scripted [name=content]').value === '');
      assert.deepEqual(await formOf(tab), ['', '', 'public', 0, 'Publish']);
    }
  },
);

testInEachEngine('buttons, keys, lists, a pasted link and a suggested tag can all be undone', async (t, tab) => {
  await setUp(t, tab);
  await tab.click(TEXT);
  await tab.type('https://a.example/x');
  for (const chord of ['Control+a', 'Control+x']) await tab.press(chord);
  await tab.type('Buy green leaves');
  const steps = ['Buy green leaves'];
  const step = async (text, act) => {
    await act();
    await assertText(tab, text);
    steps.push(text);
  };
  await select(tab, 'green ');
  await step('Buy **green** leaves', () => tab.click(format('bold')));
  await step('Buy ***green*** leaves', () => tab.press('Control+i'));
  await step('Buy *green* leaves', () => tab.press('Control+b'));
  await select(tab, 'leaves');
  await step('Buy *green* [leaves](https://a.example/x)', () => tab.press('Control+v'));
  await step('1. Buy *green* [leaves](https://a.example/x)', () => tab.click(format('numbers')));
  for (const text of steps.slice(0, -1).reverse()) {
    await tab.click(format('undo'));
    await assertText(tab, text);
  }
  for (const text of steps.slice(1)) {
    await tab.press('Control+Shift+z');
    await assertText(tab, text);
  }

  await tab.press('Control+a');
  await tab.type('- One\n- Two\n\nWith #t');
  await tab.click('.strip .suggestions button');
  await assertText(tab, '- One\n- Two\n\nWith #tea ');
  await tab.press('Control+z');
  await assertText(tab, '- One\n- Two\n\nWith #t');
  await select(tab, 'Two');
  await tab.press('ArrowRight');
  await tab.press('Enter');
  await assertText(tab, '- One\n- Two\n- \n\nWith #t');
  await tab.press('Control+z');
  await assertText(tab, '- One\n- Two\n\nWith #t');
  await tab.press('Shift+Enter');
  await assertText(tab, '- One\n- Two\n\n\nWith #t');
});

testInEachEngine('nothing moves when tags are suggested, or when a finger comes down meanwhile', async (t, tab) => {
  await setUp(t, tab);
  await tab.click('.options summary');
  for (const [field, typed] of [
    [TEXT, 'With #tea'],
    ['#category', 't'],
  ]) {
    await tab.click(field);
    const place = () => topOf(tab, '[name=pinned][type=checkbox]').then(async (top) => top + (await scrolled(tab)));
    const before = await place();
    await tab.type(typed);
    await tab.see('.suggestions button', '#tea');
    assert.equal(await place(), before);
    const wasTicked = await tab.read('[name=pinned][type=checkbox]', 'checked');
    await tab.hold('[name=pinned][type=checkbox]');
    assert.equal(await place(), before);
    await tab.pointerUp();
    assert.equal(await tab.read('[name=pinned][type=checkbox]', 'checked'), !wasTicked);
  }
});

testInEachEngine(
  'with the server out of reach, Publish says so and keeps the note for another try',
  async (t, tab) => {
    const first = await startSite(t);
    await tab.signIn(first);
    await first.stop();
    await tab.click(TEXT);
    await tab.type('From a tunnel');
    await tab.click('#publish');
    await tab.see('#trouble', 'cannot be reached. Your note is kept');
    await assertText(tab, 'From a tunnel');

    const site = await startSite(t, first.env);
    await tab.click('#publish');
    await tab.see('.notice', 'Published.');
    assert.deepEqual(
      ownerNotes(site.context.db, { limit: 9 }).map(({ text }) => text),
      ['From a tunnel'],
    );
    await assertText(tab, '');
  },
  { mayBeOffline: true },
);

testInEachEngine(
  'a long text grows, keeps its buttons in reach, and is saved without leaving its place',
  async (t, tab) => {
    const { site, notes } = await setUp(t, tab);
    await tab.fill(TEXT, LONG);
    assert.equal(await tab.read(TEXT, 'scrollHeight'), await tab.read(TEXT, 'clientHeight'));
    await select(tab, 'Passage 30:');
    await tab.press('ArrowRight');
    // Down to the foot of the window, where the buttons would cover the line.
    await tab.type(`${'\n'.repeat(30)}Here`);
    await nextFrames(tab);
    const strip = await topOf(tab, '.strip');
    const place = await scrolled(tab);
    await tab.run(
      (y) => document.elementFromPoint(100, y).matches('textarea') || Promise.reject(new Error('Covered')),
      strip - 20,
    );
    await tab.type(' I');
    await tab.click(format('heading'));
    await tab.click('.toolbar [value=draft]');
    await tab.see('#saved', 'Saved as a draft.');
    assert.deepEqual([await scrolled(tab), await topOf(tab, '.strip')], [place, strip]);

    await select(tab, '## Here I');
    await tab.press('ArrowRight');
    await tab.type(' am');
    await tab.press('Control+s');
    await tab.see('#saved', 'Saved as a draft.');
    assert.equal(await scrolled(tab), place);
    assert.deepEqual(
      notes().map(({ state, version }) => [state, version]),
      [['draft', 2]],
    );
    assert.match(notes()[0].properties.content[0], /Passage 30:\n+## Here I am /);

    await tab.reload();
    await tab.see('h1', 'Edit');
    assert.equal(await tab.read('#restored', 'hidden'), true);
    await tab.click('#publish');
    await tab.see('.notice', 'Published.');
    await tab.goto(`${site.url}/admin`);
    await assertText(tab, '');
    assert.deepEqual(
      notes().map(({ state }) => state),
      ['public'],
    );
  },
);

testInEachEngine(
  'on a wide screen, the preview shows beside a long text what is being typed',
  async (t, tab) => {
    await setUp(t, tab);
    // The table makes the preview much taller than the text, above the cursor only.
    await tab.fill(TEXT, `${'<table><tr><td>a<br>b<br>c<br>d<br>e<br>f</td></tr></table>\n\n'.repeat(20)}${LONG}`);
    await tab.see('#preview p', 'Passage 59');
    await tab.run(() => Object.assign(document.querySelector('#preview table'), { isOld: true }).isOld);
    await select(tab, 'Passage 20:');
    await tab.press('ArrowRight');
    await tab.type(' ');
    await nextFrames(tab);
    const place = await scrolled(tab);
    await tab.type('`new`');
    await tab.see('#preview code', 'new');
    await nextFrames(tab);
    const { isBeside, isInSight } = await tab.run(() => {
      const [word, text] = ['#preview code', '[name=content]'].map((name) =>
        document.querySelector(name).getBoundingClientRect(),
      );
      return { isBeside: word.left > text.right, isInSight: word.top >= 0 && word.bottom < innerHeight };
    });
    assert.deepEqual([isBeside, isInSight, await scrolled(tab)], [true, true, place]);
    assert.equal(await tab.read('#preview table', 'isOld'), true);
  },
  { viewport: DESKTOP },
);
