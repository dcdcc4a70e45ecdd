import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { load } from 'cheerio';
import { addSource, changeSource, listSources } from '../../../dist/core/following/store.js';
import { checkFollowing } from '../../../dist/operations/doctor/following.js';
import { ACTIVITY_JSON, actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { answerFollow, feedLink, feedPage, nextFollow, startBlog } from '../../support/following.js';
import { formFields, textOf } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { listSource, timelineTexts } from '../../support/reader.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const ROUTE = '/admin/following';

async function setUp(t, start = startSite) {
  const site = await start(t);
  const owner = await signIn(site);
  const post = async (route, fields) => {
    const response = await owner.post(ROUTE + route, fields);
    return (response.status === 303 ? await owner.follow(response) : response).text();
  };
  return { site, owner, post, context: site.context, sources: () => listSources(site.context.db) };
}

test('a link only fills the box; finding shows the feeds, and following takes the one that is chosen', async (t) => {
  const [{ owner, post, context, sources }, blog] = [await setUp(t), await startBlog(t)];
  const empty = await owner.text(`${ROUTE}?do=find&add=${blog.url}`);
  assert.equal(load(empty)('#add').val(), blog.url);
  assert.match(empty, /You follow nobody yet/);
  assert.deepEqual([blog.requests, existsSync(context.config.readerDir)], [[], false]);

  const found = await post('?do=find', { add: blog.url });
  assert.match(textOf(found, '.choice:first-of-type'), /^Reeds.*Recommended.*A word from Reeds/);
  assert.deepEqual(sources(), []);
  assert.match(await post('', formFields(found, '.choice:last-of-type form')), /You follow Links\./);
  await waitFor(() => timelineTexts(context).includes('A word from Links'));
  assert.match(textOf(await post('?do=find', { add: blog.url }), '.choice:last-of-type'), /You follow this already/);
});

test('an error keeps what was typed, and says what to try', async (t) => {
  const [{ post }, blog] = [await setUp(t), await startBlog(t)];
  for (const [add, advice] of [
    ['"><b>ada lovelace', /handle such as/],
    [`${blog.url}/gone`, /answered 410\. Check the address/],
  ]) {
    const $ = load(await post('?do=find', { add }));
    assert.equal($('#add[aria-invalid]').val(), add);
    assert.match($('#problem').text(), advice);
  }
});

test('with the fediverse off, a handle offers the feed, and a list of accounts waits', async (t) => {
  const { site, post, sources } = await setUp(t);
  const remote = await startRemote(t, site);
  const links = [{ rel: 'self', type: ACTIVITY_JSON, href: `${remote.url}/profile` }];
  const finger = await startPeer(t, { '/.well-known/webfinger': JSON.stringify({ links }) });
  remote.documents['/profile'] = { headers: { 'content-type': 'text/html' }, body: feedLink('/@bo.rss') };
  remote.documents['/@bo.rss'] = feedPage('Bo');
  const found = await post('?do=find', { add: `@bo@${finger.host}` });
  assert.equal(formFields(found, '.choice form').address, `${remote.url}/@bo.rss`);
  assert.match(found, /turn the fediverse on/);
  assert.match(textOf(await post('?do=find', { add: `@cy@${remote.host}` }), '#problem'), /turn the fediverse on/);
  assert.match(await post('', { kind: 'account', address: remote.account('bo').id }), /Turn the fediverse on/);

  const page = await post('?do=import', { list: new File([`bo@${remote.host}\nnobody`], 'follows.csv') });
  assert.match(textOf(page, '.list-report'), /Added 1 account\. 1 could not be used\..*line 2: "nobody"/);
  await post('/ask');
  assert.deepEqual([sources()[0].state, remote.deliveries()], ['listed', []]);
});

test('a site that is an account and has a feed is recommended as the account', async (t) => {
  const [{ post }, blog] = [await setUp(t, startFederatedSite), await startBlog(t)];
  const actor = { headers: { 'Content-Type': ACTIVITY_JSON }, body: JSON.stringify(actorDocument(blog.url, 'bo')) };
  blog.pages['/users/bo'] = ({ headers }) => (headers.accept.includes(ACTIVITY_JSON) ? actor : feedLink('/feed'));
  const found = await post('?do=find', { add: `${blog.url}/users/bo` });
  assert.match(textOf(found, '.choice'), /^BO.*Recommended Account.*Reeds.*Feed/);
});

test('a follower is followed back, refuses, is asked again, and is unfollowed', async (t) => {
  const { site, owner, post, context, sources } = await setUp(t, startFederatedSite);
  const remote = await startRemote(t, site);
  const bo = remote.account('bo');
  await bo.follow();
  assert.match(await owner.text('/admin/fediverse'), /Follow back/);
  const activity = await post('/back', formFields(await owner.text('/admin/activity'), '.event form'));
  assert.match(textOf(activity, '.event'), /You asked to follow/);
  assert.match(textOf(await owner.text(ROUTE), '.troubled'), /Waiting.*Ask again/);

  await answerFollow(site, remote, bo, 'Reject');
  assert.match(textOf(await owner.text(ROUTE), '.troubled'), /Refused.*turned your request down/);
  const [{ id }] = sources();
  await post(`/${id}/retry`);
  await answerFollow(site, remote, bo, 'Accept');
  assert.match(await owner.text('/admin/fediverse'), /You follow them/);

  await context.db.write(() => changeSource(context.db, id, { remark: 'Moved here from @bo@old.example.' }));
  assert.match(textOf(await owner.text(ROUTE), '.troubled'), /Moved here from/);
  assert.equal(textOf(await post(`/${id}/noted`), '.troubled'), '');

  assert.match(await owner.text(`${ROUTE}/${id}/unfollow`), /Its server is told/);
  assert.equal(sources().length, 1);
  await post(`/${id}/unfollow`);
  await waitFor(() => remote.deliveries().some(({ activity }) => activity.type === 'Undo'));
  assert.deepEqual(sources(), []);
});

test('the accounts of a CSV are asked at once, and those of an export on a tap', async (t) => {
  const { site, owner, post, context } = await setUp(t, startFederatedSite);
  const remote = await startRemote(t, site);
  await listSource(context, 'account', remote.account('cy').id, { state: 'listed' });
  const page = await post('?do=import', { list: new File([`bo@${remote.host},false`], 'follows.csv') });
  assert.equal((await nextFollow(remote)).object, remote.account('bo').id);
  assert.match(page, /Not asked yet: 1 account/);
  await post('/ask');
  assert.equal((await nextFollow(remote)).object, remote.account('cy').id);
  assert.match(await owner.text(`${ROUTE}.csv`), new RegExp(`^bo@${remote.host},false,`, 'm'));
  assert.match(await post('?do=import', { list: new File([Buffer.alloc(6e6)], 'huge.csv') }), /at most 5 MB/);
});

test('a dead feed comes first, is told by the doctor, and gets another address', async (t) => {
  const [{ owner, post, context, sources }, blog] = [await setUp(t), await startBlog(t)];
  assert.deepEqual(checkFollowing(context.config), []);
  await listSource(context, 'feed', `${blog.url}/links`, { ownName: 'A' });
  const { id } = await listSource(context, 'feed', `${blog.url}/gone`, { ownName: 'Z' });
  await listSource(context, 'account', `${blog.url}/bo`, { name: 'Bo', state: 'refused' });
  await waitFor(async () => /^Z Dead/.test(textOf(await owner.text(ROUTE), '.sources')));
  assert.match(await post(`/${id}/retry`), /Z still fails/);
  const [finding, ...more] = checkFollowing(context.config);
  assert.deepEqual([finding.status, more], ['warning', []]);
  assert.match(finding.message, /1 dead feed \(Z\) and 1 refusal \(Bo\)/);

  const refused = load(await post(`/${id}`, { address: `${blog.url}/links`, name: 'Mine' }));
  assert.deepEqual([refused('#problem').text(), refused('#name').val()], ['You follow that feed already.', 'Mine']);
  const saved = await post(`/${id}`, { address: blog.url, name: 'Mine', muted: 'on' });
  assert.deepEqual([/Dead/.test(saved), /Muted Mine\./.test(saved)], [false, true]);
  const { address, ownName, isMuted } = sources()[1];
  assert.deepEqual([address, ownName, isMuted], [`${blog.url}/feed`, 'Mine', true]);
});

test('a thousand sources come in pages, and can be filtered', async (t) => {
  const { owner, context } = await setUp(t);
  await context.db.write(() => {
    for (let n = 1; n <= 1000; n++) {
      const details = { name: `Café <${n}>`, isMuted: n % 100 === 0, state: 'listed' };
      addSource(context.db, { kind: 'account', address: `acct:a${n}@a.example`, ...details });
    }
  });
  const names = async (query) => {
    const $ = load(await owner.text(`${ROUTE}?${query}`));
    return [...$('.sources a > bdi')].map((name) => $(name).text());
  };
  const last = await names('page=20');
  assert.deepEqual([last.length, last.at(-1)], [50, 'Café <1000>']);
  assert.deepEqual(await names('q=CAFE+muted+3'), ['Café <300>']);
});
