import assert from 'node:assert/strict';
import test from 'node:test';
import { recordMessage } from '../../dist/core/responses/private-messages.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { freePort } from '../support/net.js';
import { flush, PAGE, startMailServer, startPushService, startTopic } from '../support/notifications.js';
import { response } from '../support/responses.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

/** Chromium subscribes only at Google's push service, so that one step is handed to ours. */
async function subscribeAt(page, service) {
  const device = { current: undefined, keys: [] };
  await page.exposeFunction('pushService', (action, key) => {
    if (action === 'subscribe') device.keys.push(key);
    if (action !== 'get') device.current = action === 'subscribe' ? service.subscribe() : undefined;
    return device.current?.subscription;
  });
  await page.addInitScript(() => {
    async function ask(...question) {
      const { endpoint, ...keys } = (await window.pushService(...question)) ?? {};
      return endpoint ? { endpoint, toJSON: () => ({ endpoint, keys }), unsubscribe: () => ask('end') } : null;
    }
    PushManager.prototype.getSubscription = () => ask('get');
    PushManager.prototype.subscribe = ({ applicationServerKey }) => ask('subscribe', applicationServerKey);
  });
  return device;
}

/** Hands a push's text to the service worker, as the browser does once it has decrypted one. */
async function deliver(page, data) {
  const devtools = await page.context().newCDPSession(page);
  const registered = new Promise((resolve) =>
    devtools.on('ServiceWorker.workerRegistrationUpdated', ({ registrations: [first] }) => first && resolve(first)),
  );
  await devtools.send('ServiceWorker.enable');
  const { registrationId, scopeURL } = await registered;
  await devtools.send('ServiceWorker.deliverPushMessage', { origin: new URL(scopeURL).origin, registrationId, data });
}

/** Chromium forgets a notification that is asked for while it is being shown, so this waits for the worker first. */
async function shownAfter(page, data) {
  const [worker] = page.context().serviceWorkers();
  await worker.evaluate(() => {
    const show = ServiceWorkerRegistration.prototype.showNotification.bind(self.registration);
    self.shown = new Promise((resolve) => {
      self.registration.showNotification = (...details) => show(...details).then(resolve);
    });
  });
  await deliver(page, data);
  return worker.evaluate(async () => {
    await self.shown;
    const all = await self.registration.getNotifications();
    return all.map(({ title, body }) => `${title} | ${body}`).sort();
  });
}

test('a device is turned on, shows a push, opens Activity at a tap, and renews its subscription', async (t) => {
  const PORT = String(await freePort());
  const [site, service] = [
    await startSite(t, { PORT, BASE_URL: `http://127.0.0.1:${PORT}/blog/` }),
    await startPushService(t),
  ];
  const { db } = site.context;
  const page = await openPage(t, { viewport: { width: 390, height: 800 } });
  const device = await subscribeAt(page, service);
  await signInWith(page, site);
  await page.goto(site.url + PAGE);
  await page.context().grantPermissions([]);
  await button(page, 'Notify this device').click();
  await page.getByText('This browser does not let the site notify you.').waitFor();

  await page.context().grantPermissions(['notifications']);
  await button(page, 'Notify this device').click();
  await page.getByText('A test was sent to Chrome on').waitFor();
  await page.getByText('This device', { exact: true }).waitFor();
  assert.deepEqual(device.keys, [device.current.messages[0].claims.key]);
  await assertAccessible(page);

  await db.write(() => recordMessage(db, null, response('Cy', 'reply', 'Psst, &lt;b&gt;')));
  await flush(site);
  const message = 'Cy wrote to you privately | Psst, <b>';
  assert.deepEqual(await shownAfter(page, device.current.messages[1].data), [message]);
  assert.deepEqual(await shownAfter(page, 'no JSON'), [message, 'Something new has happened | ']);

  // Only a real tap may open a window.
  const opened = await page
    .context()
    .serviceWorkers()[0]
    .evaluate(async () => {
      const [notification] = await self.registration.getNotifications();
      return new Promise((resolve) => {
        self.clients.openWindow = resolve;
        const tap = new NotificationEvent('notificationclick', { notification });
        self.dispatchEvent(Object.assign(tap, { waitUntil: () => {} }));
      });
    });
  assert.equal(opened, `${site.url}/admin/activity`);

  const ended = Object.assign(device.current, { isGone: true });
  await button(page, 'Send a test').click();
  const stored = () => db.all('SELECT endpoint FROM push_devices WHERE NOT has_ended').map(({ endpoint }) => endpoint);
  await waitFor(() => stored().length === 1 && stored()[0] !== ended.subscription.endpoint);
  assert.deepEqual(stored(), [device.current.subscription.endpoint]);
});

test('ntfy, mail and the kinds are set without script', async (t) => {
  const [site, topic, mail] = [await startSite(t), await startTopic(t), await startMailServer(t)];
  const page = await openPage(t, { javaScriptEnabled: false, statuses: [400] });
  await signInWith(page, site);
  await page.goto(`${site.url}/admin/settings`);
  await page.getByRole('link', { name: 'Notifications' }).click();

  await page.getByText('Set up ntfy').click();
  await page.getByLabel('Address of the topic').fill(topic.address);
  await button(page, 'Save and test').click();
  await page.getByText('A test was sent to 127.0.0.1').waitFor();

  await page.getByText('Set up mail').click();
  await page.getByLabel('Your address').fill('ada');
  await page.getByLabel('Server', { exact: true }).fill('127.0.0.1');
  await page.getByLabel('Encryption').selectOption('starttls');
  await page.getByLabel('Port').first().fill(String(mail.port));
  await button(page, 'Save and test').click();
  await page.getByText('Your address must be one mail address').waitFor();
  await page.getByLabel('Your address').fill('ada@example.com');
  await button(page, 'Save and test').click();
  await page.getByText('A test was sent to ada@example.com').waitFor();
  assert.deepEqual(
    [topic, mail].map(({ messages }) => messages.length),
    [1, 1],
  );

  await page.getByLabel('Likes').uncheck();
  await button(page, 'Save').click();
  await page.getByText('Saved.', { exact: true }).waitFor();
  assert.deepEqual(
    [await page.getByLabel('Likes').isChecked(), await page.getByLabel('Replies').isChecked()],
    [false, true],
  );
});
