import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { parseConfig } from '../../../dist/base/config/config.js';
import { regionOf } from '../../../dist/protocols/s3/address.js';
import { listObjects, putObject, readObject } from '../../../dist/protocols/s3/objects.js';
import { probeBucket } from '../../../dist/protocols/s3/probe.js';
import { PART_BYTES, uploadObject } from '../../../dist/protocols/s3/uploads.js';
import { freePort } from '../../support/net.js';
import { refusal, STORE_KEYS, startStore, xmlAnswer } from '../../support/s3.js';

const never = () => new Promise(() => {});

function bucketAt(url, changes = {}, patience = {}) {
  const { BACKUP_S3_ACCESS_KEY: accessKey, BACKUP_S3_SECRET_KEY: secretKey } = STORE_KEYS;
  const access = { url, accessKey, secretKey, audience: 'operator', ...changes };
  return { config: parseConfig({}), access, patience: { silenceMs: 60_000, pausesMs: [1, 1], ...patience } };
}

async function* inChunks(bytes) {
  for (let at = 0; at < bytes.length; at += 70_001) yield bytes.subarray(at, at + 70_001);
}

test('an address is brought into one form, and tells its region', () => {
  for (const [typed, url, region] of [
    ['https://s3.eu-west-1.amazonaws.com/b/f/', 'https://s3.eu-west-1.amazonaws.com/b/f', 'eu-west-1'],
    ['https://my.b.s3.eu-west-1.amazonaws.com/f', 'https://s3.eu-west-1.amazonaws.com/my.b/f', 'eu-west-1'],
    ['https://s3.amazonaws.com/b', undefined, 'us-east-1'],
    ['https://s3.us-west-004.backblazeb2.com/b', undefined, 'us-west-004'],
    ['https://0a1b.r2.cloudflarestorage.com/b', undefined, 'auto'],
    ['https://b.ams3.digitaloceanspaces.com', 'https://ams3.digitaloceanspaces.com/b', 'ams3'],
    ['https://fsn1.your-objectstorage.com/b', undefined, 'fsn1'],
    ['http://nas.example:9000//b/my blog', 'http://nas.example:9000/b/my%20blog', 'us-east-1'],
  ]) {
    const { BACKUP_S3_URL } = parseConfig({ BACKUP_S3_URL: typed });
    assert.deepEqual([BACKUP_S3_URL, regionOf({ url: BACKUP_S3_URL })], [url ?? typed, region]);
  }
});

test('a secret in the wrong setting is refused, and not repeated', () => {
  for (const [name, value] of [
    ['BACKUP_S3_URL', 'https://key:hush@s3.example/b'],
    ['BACKUP_S3_URL', 'https://hush.example/'],
    ['BACKUP_RECIPIENT', 'AGE-SECRET-KEY-1hush'],
    ['BACKUP_S3_REGION', 'hush/hush'],
  ]) {
    assert.throws(
      () => parseConfig({ [name]: value }),
      ({ message }) => message.startsWith(`${name} must be`) && !message.includes('hush'),
    );
  }
});

test('odd names are signed rightly, and a listing goes through every page', async (t) => {
  const store = await startStore(t);
  const bucket = bucketAt(`${store.url}/backups/me@home (a+b)&c`.replaceAll(' ', '%20'));
  const keys = ['a1', 'a2', 'a3', 'a4', 'a5', 'a6', 'a7'];
  for (const key of [...keys, 'b']) await putObject(bucket, key, Buffer.from(key));
  assert.deepEqual([...(await listObjects(bucket, 'a')).keys()], keys);
  assert.equal(store.keys()[0], 'me@home (a+b)&c/a1');
  assert.equal(store.sent(/^GET/).length, 3);

  // Half a listing would make everything else look lost or unused.
  store.once(/^GET/, () => xmlAnswer('ListBucketResult', { IsTruncated: true }));
  await assert.rejects(listObjects(bucket, 'a'), /does not list the bucket to its end/);
  store.once(/^GET/, (serve) => ({ body: serve().body.slice(0, -30) }));
  await assert.rejects(listObjects(bucket, 'a'), /does not answer as an S3 store/);
});

test('a large object goes in equal parts, through passing faults', async (t) => {
  const store = await startStore(t);
  const [bucket, room] = [bucketAt(store.env.BACKUP_S3_URL), Buffer.alloc(PART_BYTES)];
  for (const [size, puts] of [
    [0, 1],
    [PART_BYTES, 1],
    [PART_BYTES + 1, 2],
    [2 * PART_BYTES, 2],
  ]) {
    const bytes = randomBytes(size);
    await uploadObject(bucket, `of-${size}`, inChunks(bytes), room);
    assert.ok(store.objects.get(`blog/of-${size}`).equals(bytes));
    assert.equal(store.sent(new RegExp(`^PUT .*of-${size}$`)).length, puts);
  }
  const bytes = randomBytes(PART_BYTES + 9);
  store.once(/^POST/, (serve) => serve());
  store.once(/^PUT/, () => refusal(503, 'SlowDown'));
  store.once(/^PUT/, () => undefined);
  store.once(/^POST/, () => refusal(200, 'InternalError'));
  await uploadObject(bucket, 'faults', inChunks(bytes), room);
  assert.ok(store.objects.get('blog/faults').equals(bytes));
});

test('an upload that fails leaves neither an object nor parts', async (t) => {
  const store = await startStore(t);
  async function* failing() {
    yield randomBytes(PART_BYTES + 1);
    throw new Error('Bad sector');
  }
  const uploading = uploadObject(bucketAt(store.env.BACKUP_S3_URL), 'x', failing(), Buffer.alloc(PART_BYTES));
  await assert.rejects(uploading, /Bad sector/);
  assert.deepEqual([store.sent(/^PUT/).length, store.objects.size, store.uploads.size], [1, 0, 0]);
});

test('a download that breaks or stalls goes on from where it was', async (t) => {
  const store = await startStore(t);
  const bytes = randomBytes(9000);
  store.objects.set('blog/x', bytes);
  const isWhole = async (patience) =>
    bytes.equals(await buffer(readObject(bucketAt(store.env.BACKUP_S3_URL, {}, patience), 'x')));
  const upTo = (length, connection) => () => ({
    headers: { 'content-length': bytes.length, connection },
    body: bytes.subarray(0, length),
  });
  store.once(/^GET/, upTo(1000, 'close'));
  // This one ignores the range.
  store.once(/^GET/, upTo(3000, 'close'));
  assert.ok(await isWhole());
  assert.equal(store.requests.at(-1).headers.range, 'bytes=3000-');

  store.once(/^GET/, never);
  store.once(/^GET/, upTo(1000, 'keep-alive'));
  assert.ok(await isWhole({ silenceMs: 300, pausesMs: Array(99).fill(1) }));
  store.once(/^GET/, never);
  await assert.rejects(isWhole({ silenceMs: 50, pausesMs: [] }), /did not answer in time/);
});

test('the test leaves nothing, and explains a refusal in plain words', async (t) => {
  const store = await startStore(t);
  const url = store.env.BACKUP_S3_URL;
  await probeBucket(bucketAt(url));
  assert.deepEqual(
    store.requests.map(({ line }) => line.split(' ')[0]),
    ['PUT', 'GET', 'GET', 'DELETE'],
  );
  const explained = (bucket, words) =>
    assert.rejects(probeBucket(bucket), ({ message }) => words.test(message) && !/hush/i.test(message));
  await explained(bucketAt(url, { accessKey: 'HUSH' }), /does not know the access key/);
  await explained(bucketAt(url, { secretKey: 'hush' }), /does not accept the secret key/);
  await explained(bucketAt(url, { region: 'eu-west-1' }), /in the region "us-east-1", not "eu-west-1"/);
  await explained(bucketAt(`${store.url}/other`), /no bucket named "other"/);
  await explained(bucketAt(`http://127.0.0.1:${await freePort()}/backups`), /cannot be reached .*Check the address/);

  const dated = (answer, minutes) => ({
    ...answer,
    headers: { date: new Date(Date.now() + minutes * 60_000).toUTCString() },
  });
  for (const [pattern, answer, words] of [
    [/^PUT/, dated(refusal(403, 'RequestTimeTooSkewed'), 60), /clock is 60 minutes behind the store's/],
    [/^PUT/, dated(refusal(403, 'AccessDenied'), -20), /clock is 20 minutes ahead/],
    [
      /^PUT/,
      { ...refusal(301, 'PermanentRedirect'), headers: { 'x-amz-bucket-region': 'eu-west-2' } },
      /"eu-west-2".*endpoint/,
    ],
    [/^PUT/, { status: 405, body: '<html><p>Hush' }, /does not answer as an S3 store does/],
    [/^PUT/, refusal(403, 'QuotaExceeded'), /no room left/],
    [/^GET .*test/, { body: 'Other' }, /did not give back what was written/],
    [/^GET/, refusal(403, 'AccessDenied'), /does not let this key list in "backups"/],
  ]) {
    store.once(pattern, () => answer);
    await explained(bucketAt(url), words);
  }
  assert.deepEqual(store.keys(), []);
});
