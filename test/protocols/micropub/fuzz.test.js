import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseUrlencoded } from '../../../dist/protocols/micropub/urlencoded.js';
import { mediaFiles, video } from '../../support/images.js';
import { BOUNDARY, created, FORM, MULTIPART, multipartBody, startMicropub, statusOf } from '../../support/micropub.js';

/** For a longer search: FUZZ_SEED=7 FUZZ_RUNS=5000 node --test test/micropub/fuzz.test.js */
const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 2017), numRuns: Number(process.env.FUZZ_RUNS ?? 150) };

const words = (list) => fc.constantFrom(...list.split(' '));
const name = words(
  'h type action url properties content html value alt name summary category photo video published updated location ' +
    'checkin latitude rsvp like-of in-reply-to syndication start visibility post-status mp-slug mp-photo-alt replace add ' +
    'delete __proto__ constructor toString length',
);
const text = fc.oneof(
  words(
    'entry h-card delete update draft private yes 2024-02-29 9999-12-31 geo:1,2;name=x http://[ http://127.0.0.1/a <b> \ud800 %',
  ),
  fc.string({ unit: 'binary', maxLength: 20 }),
  fc.string(),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    text,
    text,
    fc.jsonValue({ maxDepth: 0 }),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(name, tie('value'), { maxKeys: 3 }),
  ),
}));
const members = fc.dictionary(name, fc.oneof(fc.array(value, { maxLength: 3 }), value), { maxKeys: 4 });
const brackets = fc.array(
  fc.oneof(
    words('[] [0] [7] [ ]'),
    name.map((key) => `[${key}]`),
  ),
  { maxLength: 3 },
);
const fieldName = fc.tuple(name, brackets).map((pieces) => pieces.flat().join(''));
const fields = fc.array(fc.tuple(fieldName, text), { maxLength: 6 });

/** Cuts a body about, and splices in what parsers trip over. */
function damaged(bodies) {
  const splinter = fc.constantFrom(
    '',
    '\r\n',
    '\r\n\r\n',
    '--',
    `\r\n--${BOUNDARY}`,
    `\r\n--${BOUNDARY}--`,
    '"',
    '%',
    '&',
    '{',
    '\xff',
    '\0',
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(60), splinter), { maxLength: 3 });
  return fc.tuple(bodies, edits).map(([body, changes]) =>
    changes.reduce((bytes, [position, cut, more]) => {
      const at = position % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(more, 'latin1'), bytes.subarray(at + cut)]);
    }, Buffer.from(body)),
  );
}

test('no request gets a 500 or goes unanswered', { timeout: 600_000 }, async (t) => {
  const { site, app } = await startMicropub(t);
  const check = (title, arbitrary, send) =>
    t.test(title, async () => {
      const outcomes = new Set();
      const property = fc.asyncProperty(arbitrary, async (input) => {
        const { status, json, location } = await send(input);
        assert.ok(status < 500, JSON.stringify(site.logs.findLast(({ err }) => err)));
        if (status >= 400) assert.equal(typeof json.error_description, 'string');
        if (location) assert.ok([200, 404].includes(await statusOf(location)));
        outcomes.add(status < 400);
      });
      await fc.assert(property, { ...RUNS, timeout: 60_000 });
      assert.equal(outcomes.size, 2, 'Some of the inputs should be accepted, and some refused');
    });

  await check('creates', members, (properties) => app.create(properties));
  const url = created(await app.form('content=Target&category=a'));
  const changes = fc.record(
    { replace: members, add: members, delete: fc.oneof(members, fc.array(name), value) },
    { requiredKeys: [] },
  );
  await check('updates', changes, (update) => app.update(url, update));
  await check('forms', fields, (pairs) => app.form(pairs));
  const query = fc.array(
    fc.tuple(words('url properties[] limit offset after before filter category post-type'), text),
    { maxLength: 2 },
  );
  await check('queries', fc.tuple(words('source category'), query), ([q, pairs]) =>
    app.query(new URLSearchParams([['q', q], ...pairs])),
  );

  const encoded = fc.oneof(
    fields.map((pairs) => String(new URLSearchParams(pairs))),
    members.map((properties) => JSON.stringify({ properties })),
  );
  const type = fc.constantFrom(
    FORM,
    'application/json',
    'text/plain; charset=utf-16',
    `${FORM}; charset=shift_jis`,
    undefined,
  );
  await check('damaged text', fc.tuple(damaged(encoded), type), ([body, label]) => app.send(body, { type: label }));

  const part = fc.tuple(
    fieldName,
    fc.oneof(
      text,
      text,
      fc.constantFrom(0, 30, 20_000, 70_000).map((size) => video(70_000).subarray(0, size)),
    ),
  );
  const inPieces = fc.tuple(
    damaged(fc.array(part, { maxLength: 4 }).map(multipartBody)),
    fc.array(fc.nat(200), { maxLength: 8 }),
  );
  await check('damaged multipart, in pieces', inPieces, ([body, lengths]) => {
    const { request, answer } = app.begin({ type: MULTIPART });
    let at = 0;
    for (const length of lengths) {
      request.write(body.subarray(at, at + length));
      at += length;
    }
    request.end(body.subarray(at));
    return answer;
  });

  assert.deepEqual(
    mediaFiles(site.env.DATA_DIR).filter((file) => file.startsWith('.')),
    [],
  );
  for (const route of ['/', '/feed.xml', '/feed.atom', '/feed.json'])
    assert.equal(await statusOf(site.url + route), 200);
});

test('a form is read back as the standard encoder wrote it', () => {
  const piece = fc.string({ unit: 'binary' }).filter((string) => !string.startsWith('\uFEFF'));
  const roundTrip = fc.property(fc.array(fc.tuple(piece, piece), { minLength: 1 }), (pairs) => {
    assert.deepEqual(parseUrlencoded(Buffer.from(String(new URLSearchParams(pairs)))), pairs);
  });
  fc.assert(roundTrip, RUNS);
});
