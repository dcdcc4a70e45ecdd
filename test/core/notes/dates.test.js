import assert from 'node:assert/strict';
import test from 'node:test';
import fc from 'fast-check';
import { InvalidInput } from '../../../dist/base/errors.js';
import { monthBounds, readDate } from '../../../dist/core/notes/dates.js';

const read = (text) => readDate('published', text, 'Europe/Berlin');

test('dates as clients and exports write them', () => {
  const spellings = {
    '2021-06-01T07:30:00.000Z': [
      '2021-06-01T07:30:00Z',
      '2021-06-01t07:30z',
      '2021-06-01T09:30:00+02:00',
      '2021-06-01T09:30:00+0200',
      '2021-06-01T09:30:00+02',
      '2021-06-01T09:30:00 02:00',
      '2021-06-01T13:00:00+05:30',
      '2021-06-01 01:30:00 -0600',
      '2021-06-01 09:30:00 +0200 UTC',
      '2021-06-01 07:30 GMT',
      '2021-06-01 09:30:00',
      '2021-6-1 9:30',
      '2021/06/01 09:30',
      '20210601T073000Z',
      'Tue, 01 Jun 2021 07:30:00 GMT',
      'Tue, 1 Jun 2021 03:30:00 EDT',
      'Tue Jun 01 07:30:00 +0000 2021',
      'Tue Jun 01 2021 09:30:00 GMT+0200 (Central European Summer Time)',
      'Tue Jun 01 2021 09:30:00 GMT+0200 (Mitteleuropäische Sommerzeit)',
      '2021-06-01 09:30:00 +0200 CEST',
      '2021-06-01T09:30+02:00[Europe/Paris]',
      '2021-06-01T07:30:00Z[UTC]',
      'June 1st, 2021 at 9:30\u202FAM',
    ],
    '2021-06-01T07:30:00.123Z': ['2021-06-01T07:30:00.123456789Z'],
    '2020-12-31T23:00:00.000Z': ['2021-01-01', '1 January 2021', 'Jan 1, 2021 12:00 am'],
  };
  for (const [instant, texts] of Object.entries(spellings)) {
    for (const text of texts) assert.equal(new Date(read(text).time).toISOString(), instant, text);
  }
});

test('what is ambiguous or impossible is refused by name', () => {
  const texts = ['1600000000', '01/02/2024', 'yesterday', '2021-02-30', '2021-13-01', '2021-06-01T25:00', '2021'];
  for (const text of [
    ...texts,
    '2021-06-01 09:30 IST',
    '2021-06-01 09:30 (Tokyo time)',
    '2021-06-01T09:30[Asia/Tokyo]',
    '2021-06-01T09:30+99:00',
    '0000-00-00 00:00:00',
    '1 Foo 2021',
  ]) {
    assert.throws(() => read(text), { field: 'published', message: /"published"/ }, text);
  }
});

test('a date is stored with its offset', () => {
  assert.equal(read('2021-06-01 09:30').text, '2021-06-01T09:30:00+02:00');
  assert.equal(read('2017-05-31T12:03:36-07:00').text, '2017-05-31T12:03:36-07:00');
});

test('a month runs from midnight to midnight in the zone', () => {
  const { from, until } = monthBounds('2026-03', 'Europe/Berlin');
  assert.deepEqual([from, until], [Date.parse('2026-02-28T23:00Z'), Date.parse('2026-03-31T22:00Z')]);
});

test('any text is refused, or read so that its stored form means the same', () => {
  const pieces = [
    '2021',
    '1850',
    '-',
    '06',
    '01',
    'T',
    ' ',
    ':',
    '30',
    '+',
    'Z',
    'Jun',
    'pm',
    '.',
    '2021-06-01',
    '09:30',
  ];
  const texts = fc.oneof(
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 9 }),
    fc
      .date({ noInvalidDate: true, min: new Date('0900-01-01'), max: new Date('9999-12-31') })
      .map((date) => date.toISOString().slice(0, -1)),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(texts, (text) => {
    let date;
    try {
      date = read(text);
    } catch (error) {
      return assert.ok(error instanceof InvalidInput, error);
    }
    assert.equal(Date.parse(date.text), date.time);
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
});
