// One way to drive Chromium and WebKit, so that a journey is written once. Elements are named by CSS selectors.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openPage } from './browser.js';
import { signInLink } from './owner.js';
import { waitFor } from './wait.js';
import { openWebKit } from './webkit.js';

export const PHONE = { width: 390, height: 760 };
export const DESKTOP = { width: 1360, height: 860 };

async function openChromium(t, options) {
  const page = await openPage(t, options);
  // As WebDriver does with the question whether to leave a page.
  page.on('dialog', (dialog) => dialog.accept());
  return {
    run: (work, ...args) => page.evaluate(`(${work})(...${JSON.stringify(args)})`),
    goto: (url) => page.goto(url),
    back: () => page.goBack(),
    forward: () => page.goForward(),
    reload: () => page.reload(),
    type: (text) => page.keyboard.type(text),
    press: (chord) => page.keyboard.press(chord),
    pointerDown: (x, y) => page.mouse.move(x, y).then(() => page.mouse.down()),
    pointerMove: (x, y) => page.mouse.move(x, y),
    pointerUp: () => page.mouse.up(),
    chooseFiles: (selector, paths) => page.setInputFiles(selector, paths),
    screenshot: () => page.screenshot(),
  };
}

const ENGINES = { Chromium: openChromium, WebKit: openWebKit };

/** In the page: the middle of an element, once it can be hit there. */
function pointAt(selector) {
  const element = document.querySelector(selector);
  if (!element || document.readyState !== 'complete') return undefined;
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const point = [(left + right) / 2, (Math.max(top, 0) + Math.min(bottom, innerHeight)) / 2].map(Math.round);
  if (element.contains(document.elementFromPoint(...point))) return point;
  element.scrollIntoView({ block: 'center', inline: 'center' });
}

const isAt = (selector, point) => document.querySelector(selector)?.contains(document.elementFromPoint(...point));

/** Adds to an engine's own commands those that wait. `run` and `until` take a function that runs in the page. */
async function openTab(t, engine, options) {
  const tab = await ENGINES[engine](t, { viewport: PHONE, ...options });
  const until = (condition, ...args) => {
    let failure = '';
    // A page that is being replaced cannot answer.
    const ask = () =>
      tab.run(condition, ...args).catch((error) => {
        failure = error;
      });
    return waitFor(ask, () => `${condition} with ${args} ${failure}`);
  };
  // A page can scroll or grow by itself while the pointer is on its way. Then it is let go in a corner.
  async function hold(selector, tries = 5) {
    const point = await until(pointAt, selector);
    await tab.pointerDown(...point);
    if (await tab.run(isAt, selector, point)) return;
    assert.ok(tries > 1, `${selector} does not keep still`);
    await tab.pointerMove(0, 0);
    await tab.pointerUp();
    return hold(selector, tries - 1);
  }
  const click = (selector) => hold(selector).then(tab.pointerUp);
  const see = (selector, text = '') =>
    until(
      (selector, text) =>
        document.readyState === 'complete' &&
        [...document.querySelectorAll(selector)].some(
          (each) => each.checkVisibility() && each.textContent.includes(text),
        ),
      selector,
      text,
    );
  return {
    ...tab,
    engine,
    until,
    /** Puts the pointer down on an element. `pointerUp` ends the click. */
    hold,
    click,
    /** Waits for a visible element that contains `text`. */
    see,
    read: (selector, property = 'value') =>
      tab.run((selector, property) => document.querySelector(selector)[property], selector, property),
    /** Sets a control's value at once, as a picker does. */
    fill: (selector, value) =>
      tab.run(
        (selector, value) => {
          const control = Object.assign(document.querySelector(selector), { value });
          for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
        },
        selector,
        value,
      ),
    /** Signs in by link, and ends in the editor. */
    signIn: async (site) => {
      await tab.goto(await signInLink(site));
      await click('main form button');
      await until(() => location.pathname.includes('/admin') && document.readyState === 'complete');
      await tab.goto(`${site.url}/admin`);
    },
  };
}

/**
 * One test for each engine. `journey` gets the test and a tab in a fresh profile, at a phone's size. `options` can
 * give another `viewport`, a `colorScheme`, and what else `openPage` takes.
 */
export function testInEachEngine(name, journey, options) {
  for (const engine of Object.keys(ENGINES)) {
    test(`${engine}: ${name}`, async (t) => {
      const tab = await openTab(t, engine, options);
      await journey(t, tab);
      // The journey's site stops before the browser does, and a preview may still be due.
      await tab.goto('about:blank');
    });
  }
}
