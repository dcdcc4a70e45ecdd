import assert from 'node:assert/strict';
import { after } from 'node:test';
import axe from 'axe-core';
import { launchChromium } from './chromium.js';
import { defer } from './cleanup.js';
import { signInLink } from './owner.js';

let launching;
after(async () => (await launching)?.close());

function launch() {
  launching ??= launchChromium();
  return launching;
}

/**
 * A page in a fresh browser profile. The test fails if any of its tabs logs an error or asks another host for
 * anything. Chromium logs each 4xx and 5xx answer too: name those that the test provokes in `statuses`.
 */
export async function openPage(t, { statuses = [], mayBeOffline = false, ...options } = {}) {
  const profile = await (await launch()).newContext(options);
  profile.setDefaultTimeout(60_000);
  const errors = [];
  profile.on('weberror', (event) => errors.push(event.error().stack));
  profile.on('console', (message) => {
    const isProvoked =
      statuses.some((status) => message.text().includes(`a status of ${status}`)) ||
      (mayBeOffline && message.text().includes('net::ERR_'));
    if (message.type() === 'error' && !isProvoked) errors.push(`${message.location().url}: ${message.text()}`);
  });
  profile.on('request', (request) => {
    if (!/^(http:\/\/(127\.0\.0\.1|localhost):|data:|blob:)/.test(request.url()))
      errors.push(`Asked for ${request.url()}`);
  });
  defer(t, () => profile.close());
  t.after(() => assert.deepEqual(errors, []));
  return profile.newPage();
}

export function button(page, name) {
  return page.getByRole('button', { name, exact: typeof name === 'string' });
}

/** Signs in by link, and ends in the editor. */
export async function signInWith(page, site) {
  await page.goto(await signInLink(site));
  await button(page, 'Sign in').click();
  await page.waitForURL(/\/admin/);
  await page.goto(`${site.url}/admin`);
}

/** No axe-core violation in light or dark, and no sideways scrolling on the narrowest phone. */
export async function assertAccessible(page) {
  const size = page.viewportSize();
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [
    ['dark', 320],
    ['light', size.width],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ ...size, width });
    const violations = await page.evaluate(async () => {
      const { violations } = await globalThis.axe.run({ preload: false, rules: { 'target-size': { enabled: true } } });
      return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
    });
    assert.deepEqual(violations, [], `${page.url()} in ${colorScheme}: ${violations.join('\n')}`);
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
    assert.ok(overflow <= 0, `${page.url()} is ${overflow} px too wide at ${width} px`);
  }
}
