import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import spec from 'commonmark-spec';
import { renderContent } from '../../../dist/core/notes/rendering/content.js';

/** The examples that come out otherwise, on purpose. docs/reference/notes.md tells writers of each kind. */
const DEPARTURES = {
  'a tag that is unknown or not closed is text': [
    21, 31, 150, 151, 155, 156, 157, 158, 163, 165, 173, 174, 175, 184, 187, 201, 344, 476, 477, 491, 494, 524, 536,
    613, 614, 615, 616, 617, 619, 623, 630, 631, 642, 643,
  ],
  'processing instructions, declarations and CDATA are text': [180, 181, 182, 627, 628, 629],
  'a script or style that has its lines to itself is dropped': [170, 172, 176],
  'a script within a line of text is an example': [178],
  'a textarea shows as its text': [171],
  'a link definition that nothing uses is text': [207, 208, 210, 317, 537, 538, 544, 545, 563, 565, 567, 571, 592],
  'a link definition needs an address, not a word': [194, 203, 204],
  'a link with no address, or with a scheme that is not allowed, is no link': [200, 485, 486, 487, 596, 598, 599, 601],
  'bare addresses are links': [602, 608, 611, 612],
  'words after a fence that name no language are code': [146],
  'marked drops a blank line between HTML and a paragraph, which shows inside <pre>': [148],
  'a hashtag is a link': [64],
  'a year, or a number with a leading zero, begins no list': [265, 268],
  'single stars inside a word or a sum are text': [356, 429],
  'a face is text': [438],
};

/** Leaves out what every note has otherwise: line breaks, no h1, ids, tab stops, and no classes or comments. */
function shape(html) {
  const $ = load(`<body>${html}`);
  $('br').replaceWith('\n');
  for (const element of $('body *')) {
    const { id, tabindex, class: classes, language, href, ...kept } = element.attribs;
    if (element.name === 'h1') element.name = 'h2';
    if (element.name === 'code') kept.class = classes;
    if (element.name === 'img') kept.alt ??= '';
    if (href !== undefined) kept.href = href.replace(/[^ -~]+/g, encodeURIComponent);
    element.attribs = Object.fromEntries(
      Object.entries(kept)
        .filter(([, value]) => value !== undefined)
        .sort(),
    );
  }
  const parts = $('body')
    .html()
    .replace(/<!--.*?-->|<p><\/p>/gs, '')
    .split(/(<pre.*?<\/pre>)/s);
  const tight = (part) =>
    part.replace(/\s+/g, ' ').replace(/ ?(<\/?(?:p|li|[uo]l|blockquote|h\d|hr|div|t\w+)\b[^>]*>) ?/g, '$1');
  return parts.map((part, index) => (index % 2 ? part : tight(part).trim())).join('');
}

test('the examples of CommonMark pass, but for the listed departures', () => {
  const differing = spec.tests.filter(({ markdown, html }) => {
    const [source, expected] = [markdown, html].map((text) => text.replaceAll('→', '\t'));
    return shape(renderContent([source]).html) !== shape(expected);
  });
  assert.equal(spec.tests.length, 652);
  assert.deepEqual(
    differing.map(({ number }) => number),
    Object.values(DEPARTURES)
      .flat()
      .sort((a, b) => a - b),
  );
});
