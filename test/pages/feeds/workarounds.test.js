import assert from 'node:assert/strict';
import test from 'node:test';
import { FORMATS } from '../../../dist/pages/feeds/formats.js';
import { parseXmlStrictly } from '../../support/feeds.js';

const HOME = 'https://ada.example/';
const CHANNEL = {
  title: 'Notes',
  description: 'By Ada',
  home: HOME,
  self: `${HOME}feed`,
  language: 'en',
  author: { name: 'Ada', url: HOME },
  updated: new Date(0),
};
const ENTRY = {
  id: 'urn:uuid:1',
  url: `${HOME}notes/a`,
  html: '<p>A</p>',
  published: new Date(0),
  updated: new Date(0),
  tags: [],
  enclosures: [],
};

/** The elements at a path below the entry, as a strict parser reads them. */
function written(format, entry, path) {
  const elements = parseXmlStrictly(FORMATS[format].write(CHANNEL, [{ ...ENTRY, ...entry }]));
  return elements.filter((each) => each.path === `${format === 'rss' ? '/rss/channel/item' : '/feed/entry'}/${path}`);
}

test('a literal entity in text stays one', () => {
  assert.equal(written('rss', { tags: ['R&amp;D & co'] }, 'category')[0].text, 'R&amp;D & co');
});

test('no number of section ends closes the content', () => {
  assert.equal(written('rss', { html: 'a]]>b]]>c' }, 'description')[0].text, 'a]]&gt;b]]&gt;c');
  assert.equal(written('atom', { html: 'a]]>b]]>c' }, 'content')[0].text, 'a]]&gt;b]]&gt;c');
});

test('an attribute can hold any character', () => {
  assert.equal(written('atom', { tags: ['<"&amp;>'] }, 'category')[0].attributes.term, '<"&amp;>');
});

for (const format of ['rss', 'atom']) {
  test(`a title in ${format} is plain text`, () => {
    const title = '<b> &amp; ]]> ]]> $1';
    const [{ text, attributes }] = written(format, { title }, 'title');
    assert.deepEqual([text, attributes], [title, {}]);
  });
}

test('an Atom id keeps its spelling', () => {
  for (const id of ['HTTP://A.example', 'https://a.example/朝?a&amp;b', 'tag:a.example,2003:<1>', 'exact:%41']) {
    assert.equal(written('atom', { id }, 'id')[0].text, id);
  }
});

test('an enclosure has its real type', () => {
  const enclosure = { url: `${HOME}media/a.mp3`, type: 'audio/mpeg', length: 5 };
  assert.deepEqual(written('atom', { enclosures: [enclosure] }, 'link')[1].attributes, {
    rel: 'enclosure',
    href: enclosure.url,
    type: 'audio/mpeg',
    length: '5',
  });
  assert.deepEqual(written('rss', { enclosures: [enclosure] }, 'enclosure')[0].attributes, {
    ...enclosure,
    length: '5',
  });
});
