import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jobsOf, redirect, settled, startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

const header = (value, body = '<p>Text</p>', name = 'Link') => ({ headers: { [name]: value }, body });

/** Answers once, and then no more. */
function once(page) {
  let isUsed = false;
  return () => {
    const answer = isUsed ? { status: 404 } : page;
    isUsed = true;
    return answer;
  };
}

/**
 * Each case gives a page from `right`, the path of its endpoint, and `origin`. The numbered ones are the discovery
 * tests of webmention.rocks. A third item names another path at which the POST must arrive.
 */
const CASES = [
  ['1: header, unquoted rel, relative URL', (right) => header(`<${right}>; rel=webmention`)],
  ['2: header, unquoted rel, absolute URL', (right, origin) => header(`<${origin}${right}>; rel=webmention`)],
  ['3: <link>, relative URL', (right) => `<head><link rel="webmention" href="${right}"></head>`],
  ['4: <link>, absolute URL', (right, origin) => `<head><link href="${origin}${right}" rel="webmention"></head>`],
  ['5: <a>, relative URL', (right) => `<p><a rel="webmention" href="${right}">here</a></p>`],
  ['6: <a>, absolute URL', (right, origin) => `<p><a rel="webmention" href="${origin}${right}">here</a></p>`],
  ['7: header name in odd case', (right, origin) => header(`<${origin}${right}>; rel=webmention`, '', 'LinK')],
  ['8: header, quoted rel', (right, origin) => header(`<${origin}${right}>; rel="webmention"`)],
  ['9: <link> with two rels', (right) => `<link rel="webmention somethingelse" href="${right}">`],
  ['10: header with two rels', (right) => header(`<${right}>; rel="webmention somethingelse"`)],
  [
    '11: header before <link> and <a>',
    (right) =>
      header(`<${right}>; rel="webmention"`, '<link rel="webmention" href="/wrong"><a rel="webmention" href="/wrong">'),
  ],
  ['12: whole words', (right) => `<link rel="not-webmention" href="/wrong"><a rel="webmention" href="${right}">a</a>`],
  ['13: a comment', (right) => `<!-- <a rel="webmention" href="/wrong"></a> --><a rel="webmention" href="${right}">`],
  [
    '14: escaped markup',
    (right) => `<code>&lt;a rel="webmention" href="/wrong"&gt;</code><a rel="webmention" href="${right}">a</a>`,
  ],
  ['15: empty href', () => '<link rel="webmention" href="">', '/test/15'],
  ['16: <a> first', (right) => `<p><a rel="webmention" href="${right}">a</a><link rel="webmention" href="/wrong">`],
  ['17: <link> first', (right) => `<p><link rel="webmention" href="${right}"><a rel="webmention" href="/wrong">a</a>`],
  ['18: two headers', (right) => header(['</wrong>; rel="other"', `<${right}>; rel="webmention"`])],
  ['19: two links in one header', (right) => header(`</wrong>; rel="other", <${right}>; rel="webmention"`)],
  ['20: <link> with no href', (right) => `<link rel="webmention"><a rel="webmention" href="${right}">a</a>`],
  ['21: a query', (right) => `<link rel="webmention" href="${right}?query=yes">`, '/test/21/webmention?query=yes'],
  ['22: relative to the path', () => '<link rel="webmention" href="22/webmention">'],
  ['23: a redirect to a page that works once', () => redirect('/test/23/page/key'), '/test/23/page/endpoint/key'],
  ['base element', () => '<base href="/other/"><link rel="webmention" href="in">', '/other/in'],
  [
    'header on a file that is not HTML',
    (right) => ({ headers: { Link: `<${right}>; rel=webmention`, 'Content-Type': 'video/mp4' }, body: 'film' }),
  ],
  ['top of a page over the size limit', (right) => `<link rel="webmention" href="${right}">${'x'.repeat(1_200_000)}`],
];

test('the endpoint is discovered', async (t) => {
  const site = await startSite(t);
  const peer = await startPeer(t, { '/test/23/page/key': once('<link rel="webmention" href="endpoint/key">') });
  const paths = CASES.map((_, index) => `/test/${index + 1}`);
  for (const [index, path] of paths.entries()) peer.pages[path] = CASES[index][1](`${path}/webmention`, peer.url);
  const note = await site.publish(paths.map((path) => peer.url + path).join(' '));
  await settled(site);

  for (const [index, [name, , endpoint = `${paths[index]}/webmention`]] of CASES.entries()) {
    await t.test(name, () => {
      const target = peer.url + paths[index];
      const posts = peer.posts().filter(({ form }) => form.target === target);
      assert.deepEqual(
        posts.map(({ path, form, headers }) => [path, form, headers['content-type']]),
        [[endpoint, { source: site.context.urls.note(note.slug), target }, 'application/x-www-form-urlencoded']],
      );
    });
  }
  assert.deepEqual(new Set(jobsOf(site).map(({ state }) => state)), new Set(['done']));
  assert.ok(peer.requests.every(({ headers }) => headers['user-agent'].includes('Webmention')));
});

test('nothing is posted where there is no usable endpoint', async (t) => {
  const site = await startSite(t);
  const endless = (_request, response) => {
    response.writeHead(200, { 'Content-Type': 'video/mp4' }).write('film');
    return new Promise(() => {});
  };
  const rows = [
    ['/none', '<p>Nothing here</p>', 'skipped', /takes no Webmentions/],
    [
      '/text',
      { headers: { 'Content-Type': 'text/plain' }, body: '<link rel="webmention" href="/wrong">' },
      'skipped',
      /takes no Webmentions/,
    ],
    ['/endless', endless, 'skipped', /takes no Webmentions/],
    ['/missing', { status: 404 }, 'failed', /answered 404/],
    ['/mail', '<link rel="webmention" href="mailto:a@example.com">', 'failed', /not a plain web address/],
    ['/loop', redirect('/loop'), 'failed', /redirects more than/],
  ];
  const peer = await startPeer(t, Object.fromEntries(rows));
  await site.publish(rows.map(([path]) => peer.url + path).join(' '));
  await settled(site);

  for (const [path, , state, result] of rows) {
    const job = jobsOf(site).find(({ payload }) => payload.target === peer.url + path);
    assert.equal(job.state, state, path);
    assert.match(job.result, result);
  }
  assert.deepEqual(peer.posts(), []);
});
