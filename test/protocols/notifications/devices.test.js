import assert from 'node:assert/strict';
import test from 'node:test';
import { MAX_DEVICES } from '../../../dist/pages/admin/notifications/devices.js';
import { textOf } from '../../support/forms.js';
import { addDevice, flush, PAGE, startPushService, told } from '../../support/notifications.js';
import { signIn } from '../../support/owner.js';
import { outcomeOf, siteWithNote } from './support.js';

const RENEW = `${PAGE}/devices/renew`;

async function siteWithDevices(t, count) {
  const [site, service] = [await siteWithNote(t), await startPushService(t)];
  const devices = [];
  while (devices.length < count) {
    const owner = await signIn(site);
    const { id: session } = site.db.get('SELECT max(id) AS id FROM sessions');
    devices.push(
      Object.assign(await addDevice(owner, service), { owner, session, id: owner.cookies.get('starpunk_device') }),
    );
  }
  return { site, service, devices };
}

test('a push is signed with the key that browsers are given, and only its device can read it', async (t) => {
  const { site, service, devices } = await siteWithDevices(t, 2);
  const { key } = await (await site.owner.post(`${PAGE}/devices/key`)).json();
  await site.whisper('Cy', 'Psst');
  await flush(site);
  for (const { messages } of devices) {
    const [{ claims, headers, title, body, url }] = messages;
    assert.deepEqual(
      [messages.length, title, body, url],
      [1, 'Cy wrote to you privately', 'Psst', `${site.url}/admin/activity`],
    );
    assert.deepEqual([claims.key, headers['content-encoding'], headers.ttl], [key, 'aes128gcm', '86400']);
    assert.ok(claims.exp * 1000 < Date.now() + 86_400_000 && /^(mailto|https):/.test(claims.sub));
  }
  assert.ok(service.requests.every(({ body }) => !body.includes('Psst')));

  const shown = JSON.stringify([
    await site.owner.text(PAGE),
    await site.owner.text('/admin/jobs?state=done'),
    site.logs,
    site.jobs(),
  ]);
  const { private_key } = site.db.get('SELECT * FROM push_keys');
  for (const secret of [private_key, 'Psst', ...Object.values(devices[0].subscription)])
    assert.ok(!shown.includes(secret));
});

test('a device that is signed out or removed gets nothing, and one whose session lapsed only counts', async (t) => {
  const { site, devices } = await siteWithDevices(t, 4);
  const [signedOut, ended, removed, lapsed] = devices;
  await signedOut.owner.post('/auth/logout');
  await site.owner.post(`/admin/sessions/${ended.session}/end`);
  await site.owner.post(`${PAGE}/remove`, { channel: removed.id });
  await removed.owner.post(RENEW, removed.subscription);
  await site.db.write(() => site.db.run('UPDATE sessions SET expires_at = 1 WHERE id = ?', lapsed.session));
  await site.whisper('Cy', 'Psst');
  await flush(site);
  assert.deepEqual(devices.map(told), [[], [], [], ['StarPunk: 1 private message | Open Activity to see more.']]);
  assert.match(textOf(await site.owner.text(PAGE), '#push .rows'), /It is no longer signed in/);

  const again = await signIn(site);
  again.cookies.set('starpunk_device', lapsed.id);
  await again.post(RENEW, lapsed.subscription);
  await site.whisper('Cy', 'Again');
  await flush(site);
  assert.deepEqual(told(lapsed), ['Cy wrote to you privately | Again']);

  await site.db.write(() => site.db.run('UPDATE push_devices SET session_id = NULL'));
  await site.owner.post('/admin/sessions/end');
  assert.deepEqual(site.db.all('SELECT id FROM push_devices UNION ALL SELECT channel FROM notification_streams'), []);
});

test('a subscription that has ended is left alone until the device brings a new one', async (t) => {
  const { site, service, devices } = await siteWithDevices(t, 1);
  const [phone] = devices;
  phone.isGone = true;
  for (const words of ['One', 'Two']) {
    await site.whisper('Cy', words);
    await flush(site);
    await phone.owner.post(RENEW, phone.subscription);
  }
  assert.equal(service.requests.length, 2, 'the test and the first message');
  assert.match(await phone.owner.text('/admin'), /do not get through.*data-ended/s);

  const renewed = service.subscribe();
  await phone.owner.post(RENEW, renewed.subscription);
  assert.doesNotMatch(await phone.owner.text('/admin'), /do not get through|data-ended/);
  await site.whisper('Cy', 'Three');
  await flush(site);
  assert.match(told(renewed).join(), /^StarPunk: 3 private messages/);
  assert.equal(site.db.all('SELECT 1 FROM push_devices').length, 1);
});

test('a subscription that cannot be used is refused, and so is one too many', async (t) => {
  const { site, service } = await siteWithDevices(t, 0);
  const add = (changes) => {
    site.owner.cookies.delete('starpunk_device');
    return outcomeOf(site.owner, `${PAGE}/devices`, { ...service.subscribe().subscription, ...changes });
  };
  assert.match(await add({ endpoint: '' }), /need JavaScript/);
  const offTheCurve = Buffer.alloc(65, 4).toString('base64url');
  for (const changes of [
    { endpoint: 'nowhere' },
    { p256dh: offTheCurve },
    { p256dh: '' },
    { p256dh: 'AA' },
    { auth: 'short' },
  ]) {
    assert.match(await add(changes), /cannot be used/);
  }
  for (let n = 0; n < MAX_DEVICES; n++) assert.match(await add(), /^A test was sent/);
  assert.match(await add(), /Remove one first/);
});
