import assert from 'node:assert/strict';
import test from 'node:test';
import { parseConfig } from '../../../dist/base/config/config.js';
import { checkNotifications } from '../../../dist/operations/doctor/notifications.js';
import { formFields, textOf } from '../../support/forms.js';
import { freePort } from '../../support/net.js';
import {
  flush,
  makeCertificate,
  PAGE,
  startMailServer,
  startPushService,
  startTopic,
  told,
} from '../../support/notifications.js';
import { signIn } from '../../support/owner.js';
import { startProgram } from '../../support/program.js';
import { response } from '../../support/responses.js';
import { outcomeOf, siteWithNote } from './support.js';

const SENT = 'A test was sent to ada@example.com. See that it arrives.';
const mailForm = ({ port, password }, changes) => ({
  ...{ to: 'ada@example.com', host: 'localhost', port, tls: 'starttls', user: 'me@example.org', password },
  ...changes,
});

test('mail is set up in the admin, and its password travels only encrypted', async (t) => {
  const { path, ...trusted } = await makeCertificate(t);
  const site = await startProgram(t, { NODE_EXTRA_CA_CERTS: path, LOG_LEVEL: 'debug' });
  const owner = await signIn(site);
  const save = (server, changes) => outcomeOf(owner, `${PAGE}/mail`, mailForm(server, changes));
  const [plain, untrusted] = [await startMailServer(t), await startMailServer(t, await makeCertificate(t))];
  const [starttls, implicit] = [
    await startMailServer(t, trusted),
    await startMailServer(t, { ...trusted, secure: true }),
  ];

  assert.match(
    await save(plain),
    /^The test failed\. localhost offers no encryption on this port, so the password was not sent\./,
  );
  assert.match(await save(untrusted), /has a certificate that is not trusted here/);
  assert.match(await save(starttls, { tls: 'implicit' }), /does not speak TLS from the start on this port/);
  assert.match(await save({ ...plain, port: await freePort() }), /refused the connection/);
  assert.deepEqual([...plain.logins, ...untrusted.logins, ...starttls.logins], []);
  assert.match(
    await save(starttls, { password: 'mistyped' }),
    /did not accept the user name and password.*No such password: …$/,
  );

  assert.equal(await save(starttls), SENT);
  assert.equal(await save(implicit, { tls: 'implicit', password: '', from: 'blog+n@example.org' }), SENT);
  assert.deepEqual(
    [starttls, implicit].map(({ logins, messages: [{ envelope, from, secure }] }) => [
      logins.at(-1),
      envelope,
      from.name,
      secure,
    ]),
    ['me@example.org', 'blog+n@example.org'].map((from) => [
      { username: 'me@example.org', secure: true },
      { from, to: ['ada@example.com'] },
      'StarPunk',
      true,
    ]),
  );

  assert.match(await save(starttls, { host: '127.0.0.1', password: '' }), /^Give the password for this server/);
  assert.match(await save(plain), /^Not saved\./);
  const page = await owner.text(PAGE);
  assert.deepEqual(formFields(page, '#mail-form'), {
    ...mailForm(implicit, { port: String(implicit.port), tls: 'implicit', password: '', from: 'blog+n@example.org' }),
    _csrf: owner.csrf,
  });
  assert.doesNotMatch(page + site.output.stdout + site.output.stderr, /p@ss|p%40ss|mistyped/);
});

test('the operator can ask for no encryption, and mail with no password takes what there is', async (t) => {
  const [plain, selfSigned] = [await startMailServer(t), await startMailServer(t, await makeCertificate(t))];
  const account = `ada:${encodeURIComponent(plain.password)}`;
  for (const SMTP_URL of [`smtp://${account}@127.0.0.1:${plain.port}?tls=off`, selfSigned.env.SMTP_URL]) {
    const { owner } = await siteWithNote(t, { ...plain.env, SMTP_URL, DEV_MODE: 'false' });
    assert.equal(await outcomeOf(owner, `${PAGE}/test`, { channel: 'mail' }), SENT);
    assert.match(await outcomeOf(owner, `${PAGE}/remove`, { channel: 'mail' }), /still sent/);
    assert.match(textOf(await owner.text(PAGE), '#mail'), /Set, and not shown Fixed by SMTP_URL in the environment\.$/);
  }
  assert.deepEqual(plain.logins, [{ username: 'ada', secure: false }]);
  assert.equal(selfSigned.messages[0].secure, true);
});

test('only an address from the environment may be on this machine', async (t) => {
  const [topic, mail, push] = [await startTopic(t), await startMailServer(t), await startPushService(t)];
  const { owner, db } = await siteWithNote(t, { DEV_MODE: 'false' });
  for (const host of ['127.0.0.1', 'localhost']) {
    const secured = (url) => url.replace('http://127.0.0.1', `https://${host}`);
    const { subscription } = push.subscribe();
    for (const [route, form] of [
      ['url', { url: secured(topic.address) }],
      ['mail', mailForm(mail, { host })],
      ['devices', { ...subscription, endpoint: secured(subscription.endpoint) }],
    ]) {
      assert.match(await outcomeOf(owner, `${PAGE}/${route}`, form), /was not contacted: it is a loopback address/);
    }
  }
  assert.match(await outcomeOf(owner, `${PAGE}/url`, { url: topic.address }), /^Not saved\..* is not https\./);
  assert.deepEqual([topic.requests, push.requests, mail.connections], [[], [], 0]);
  assert.deepEqual(db.all('SELECT name FROM admin_settings UNION SELECT id FROM push_devices'), []);

  const fixed = await siteWithNote(t, {
    DEV_MODE: 'false',
    NOTIFY_URL: topic.address.replace('//', '//:tk_s%2Fecret@'),
  });
  assert.match(await outcomeOf(fixed.owner, `${PAGE}/test`, { channel: 'url' }), /^A test was sent/);
  assert.deepEqual(
    topic.requests.map(({ line, headers }) => [line, headers.authorization]),
    [['POST /hidden-topic', `Basic ${btoa(':tk_s/ecret')}`]],
  );
});

test('a channel that fails holds up no other, says so, loses nothing and keeps its secrets', async (t) => {
  const [topic, mail] = [await startTopic(t), await startMailServer(t)];
  const site = await siteWithNote(t, { NOTIFY_URL: `${topic.address}?auth=hidden-token`, ...mail.env });
  const { owner, db } = site;
  const job = () => site.jobs().find(({ key }) => key === 'url talk');
  const notice = async () => textOf(await owner.text('/admin/notes'), '.notice.warning');
  const { host } = new URL(topic.url);

  topic.once(/POST/, () => ({
    status: 429,
    headers: { 'retry-after': '7200' },
    json: { error: 'Limit of /hidden-topic?auth=hidden-token' },
  }));
  await site.receive(response('Al', 'reply', 'One'));
  await flush(site);
  assert.equal(told(mail).length, 1);
  assert.ok(job().state === 'waiting' && job().due_at > Date.now() + 3_600_000);
  const trouble = `${host} answered 429. It takes no more messages for now. It said: Limit of /…?auth=…`;
  assert.equal(textOf(await owner.text(PAGE), '#url .trouble'), trouble);
  assert.equal(await notice(), `Notifications to ${host} do not get through. Review`);
  assert.deepEqual(
    checkNotifications(site.context.config).map(({ status, message }) => [status, message]),
    [
      ['warning', `The last notification to ${host} failed. ${trouble}`],
      ['ok', 'The last notification to ada@example.com was taken.'],
    ],
  );

  topic.once(/POST/, () => ({ status: 403 }));
  await flush(site);
  assert.equal(job().state, 'failed');
  assert.deepEqual([db.all('SELECT kind FROM activity'), told(mail)], [[{ kind: 'reply' }], []]);
  const pages = await Promise.all([PAGE, '/admin/jobs?state=failed'].map((route) => owner.text(route)));
  assert.doesNotMatch(JSON.stringify([pages, site.logs, site.jobs()]), /hidden-to/);

  await site.receive(response('Bo', 'reply', 'Two'));
  await flush(site);
  assert.deepEqual(told(topic), [
    'StarPunk: 2 replies | Bo replied to “On reeds” (waiting): Two\nAl replied to “On reeds” (waiting): One',
  ]);
  assert.equal(await notice(), '');
});

test('a mail server that refuses for now is tried again, and one that refuses for good is not', async (t) => {
  const codes = [451, 550];
  const onRcptTo = (_to, _session, done) => done(Object.assign(new Error('No'), { responseCode: codes.shift() }));
  const mail = await startMailServer(t, { onRcptTo });
  const site = await siteWithNote(t, mail.env);
  await site.receive(response('Al', 'like'));
  await flush(site);
  await flush(site);
  const [{ state, attempts, result }] = site.jobs();
  assert.deepEqual(
    [state, attempts, result],
    ['failed', 2, '127.0.0.1 does not take mail for ada@example.com. It said: 550 No'],
  );
});

test('a bad setting is refused without being repeated, and half of the mail settings is noticed', async (t) => {
  const smtp = [
    'smtps://me:12/secret@host',
    'smtps://me:secret#@host',
    'smtp://secret@host',
    'smtps://me:secret@host?tls=off',
    'smtp://me:secret@host?secure=1',
    'https://secret',
  ];
  const bad = [
    ...smtp.map((SMTP_URL) => ({ SMTP_URL })),
    { NOTIFY_URL: 'ntfy.sh/secret' },
    { NOTIFY_EMAIL: 'secret@a.example, b@a.example' },
  ];
  for (const settings of bad) {
    const [name] = Object.keys(settings);
    assert.throws(
      () => parseConfig(settings),
      ({ message }) => message.startsWith(`${name} must be`) && !message.includes('secret'),
    );
  }
  const { context } = await siteWithNote(t, { NOTIFY_EMAIL: 'ada@example.com' });
  assert.deepEqual(
    checkNotifications(context.config).map(({ message }) => message),
    ['No mail is sent, for want of SMTP_URL.'],
  );
});
