import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { approvedResponses } from '../../../dist/core/responses/store.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { bloggerEntry, bloggerExport, PHOTO } from './samples.js';

const ID = 'tag:blogger.com,1999:blog-1.post-';

function entry(type, id, status, rest) {
  return `<entry><id>${ID}${id}</id><blogger:type>${type}</blogger:type><blogger:status>${status}</blogger:status>
    ${rest}<published>2024-03-05T08:09:10Z</published><category/><link/><enclosure/><blogger:trashed/></entry>`;
}
const post = (id, title, status = 'LIVE', html = 'Text') =>
  entry(
    'POST',
    id,
    status,
    `<title>${title}</title><content type='html'>${html}</content><blogger:filename>/2024/03/${title.toLowerCase()}.html</blogger:filename>`,
  );
const takeout = (...entries) =>
  `<feed xmlns:blogger='http://schemas.google.com/blogger/2018'>${entries.join('')}</feed>`;
const settings = (access) => `blog_description,blog_read_access_mode,blog_subdomain\n"Two,\nlines",${access},b\n`;
const said = (site, note) =>
  approvedResponses(site.context.db, note.id).map(
    ({ authorName, html }) => `${authorName}: ${html.replace(/<\/?p>/g, '')}`,
  );

test('a comment keeps the one that it answers, in both kinds of export', async (t) => {
  const under = `<thr:in-reply-to ref='${ID}1'/>`;
  const related = "<link rel='related' href='https://www.blogger.com/feeds/1/1/comments/default/7'/>";
  const classic = bloggerExport('PUBLIC', [
    bloggerEntry('post', 1, 'Tea'),
    bloggerEntry('comment', 7, '', under),
    bloggerEntry('comment', 8, '', under + related),
  ]);
  const comment = (id, answered) =>
    entry(
      'COMMENT',
      id,
      'LIVE',
      `<blogger:parent>${ID}1</blogger:parent><blogger:inReplyTo>${answered}</blogger:inReplyTo>`,
    );
  for (const files of [classic, { 'feed.atom': takeout(post(1, 'Tea'), comment(7, ''), comment(8, `${ID}7`)) }]) {
    const site = await openSite(t);
    const { note } = await importFiles(t, site, files);
    const [first, second] = approvedResponses(site.context.db, note('Tea').id);
    assert.deepEqual([first.inReplyTo, second.inReplyTo], ['', first.url]);
  }
});

test('the classic export: posts, pages, drafts, old addresses and comments', async (t) => {
  const site = await openSite(t);
  const comment = (id, text, rest = '') =>
    bloggerEntry(
      'comment',
      id,
      '',
      `<author><name>Bob</name><email>bob@n.example</email></author><thr:in-reply-to ref='${ID}1'/>${rest}`,
      text,
    );
  const files = bloggerExport('PUBLIC', [
    comment(7, 'Early'),
    bloggerEntry('post', 1, 'Tea', "<category scheme='http://www.blogger.com/atom/ns#' term='Drinks'/>"),
    bloggerEntry('post', 2, 'Unsent', '<app:control><app:draft>yes</app:draft></app:control>'),
    bloggerEntry('post', 4, '', '<app:control><app:draft>yes</app:draft></app:control>', ''),
    bloggerEntry('page', 3, 'Colophon'),
    comment(8, 'Removed', "<gd:extendedProperty name='blogger.contentRemoved' value='true'/>"),
  ]);
  const { summary, note, notes } = await importFiles(t, site, files);
  assert.deepEqual([summary.format, notes.length, summary.warned, summary.failed], ['blogger', 3, 0, 0]);
  const { id, state, tags } = note('Tea');
  assert.deepEqual([state, tags, redirectsTo(site.context.db, id)], ['public', ['Drinks'], ['/2024/03/tea.html']]);
  assert.deepEqual([note('Unsent').state, note('Colophon').postType], ['draft', 'page']);
  assert.deepEqual(said(site, note('Tea')), ['Bob: Early']);
  assert.doesNotMatch(JSON.stringify(approvedResponses(site.context.db, id)), /bob@/);

  const later = takeout(
    post(1, 'Tea'),
    entry('PAGE', 3, 'LIVE', '<title>Renamed</title>'),
    entry(
      'COMMENT',
      7,
      'LIVE',
      `<blogger:parent>${ID}1</blogger:parent><author><name>Bob</name></author><content>Early</content>`,
    ),
  );
  const again = await importFiles(t, site, { 'feed.atom': later, 'settings.csv': settings('PUBLIC') });
  assert.deepEqual([again.summary.imported, again.summary.responses], [0, 0]);
});

test('a blog that was not open to everyone is private', async (t) => {
  const feed = takeout(post(1, 'Tea'));
  for (const [files, state] of [
    [bloggerExport('AUTHORS', [bloggerEntry('post', 1, 'Tea')]), 'private'],
    [bloggerExport('READERS', [bloggerEntry('post', 1, 'Tea')]), 'private'],
    [{ 'Blogs/A/feed.atom': feed, 'Blogs/A/settings.csv': settings('PRIVATE') }, 'private'],
    [{ 'feed.atom': feed, 'settings.csv': 'blog_name,"torn' }, 'private'],
    [{ 'feed.atom': feed, 'settings.csv': settings('PUBLIC'), 'settings(1).csv': settings('AUTHORS') }, 'private'],
    [{ 'A/feed.atom': feed, 'A/settings.csv': settings('PUBLIC'), 'B/settings.csv': settings('AUTHORS') }, 'public'],
  ]) {
    assert.equal((await importFiles(t, await openSite(t), files)).note('Tea').state, state, Object.keys(files).join());
  }
  const { summary } = await importFiles(t, await openSite(t), { 'feed.atom': feed });
  assert.match(summary.notices.join(), /may have been private.*--as-drafts/);
});

test("Takeout's states, comments and albums", async (t) => {
  const site = await openSite(t);
  const comment = (id, status, name) =>
    entry(
      'COMMENT',
      id,
      status,
      `<blogger:parent>${ID}1</blogger:parent><author><name>${name}</name></author><content type='html'>${status}</content>`,
    );
  const picture = (name) => `&lt;img src="https://blogger.googleusercontent.com/img/b/R29v/s320/${name}"&gt;`;
  const { summary, note, notes } = await importFiles(t, site, {
    'Takeout/Blogger/Blogs/B/feed.atom': takeout(
      post(1, 'Tea', 'LIVE', picture('green%2Btea.jpg') + picture('image.jpg')),
      post(2, 'Unsent', 'DRAFT'),
      post(3, 'Binned', 'SOFT_TRASHED'),
      post(4, 'Later', 'SCHEDULED').replace('2024-03-05', '2999-03-05'),
      comment(5, 'LIVE', ''),
      comment(6, 'SPAM_COMMENT', 'Pills'),
    ),
    'Takeout/Blogger/Blogs/B/settings.csv': settings('PUBLIC'),
    'Takeout/Blogger/Comments/Other/feed.atom': takeout(comment(9, 'LIVE', 'Me')),
    'Takeout/Blogger/Albums/B/green tea.jpg': PHOTO,
    'Takeout/Blogger/Albums/B/image.jpg': PHOTO,
    'Takeout/Blogger/Albums/B/image(1).jpg': PHOTO,
  });
  assert.deepEqual([notes.length, note('Unsent').state, note('Later').state], [3, 'draft', 'scheduled']);
  assert.deepEqual(said(site, note('Tea')), ['Anonymous: LIVE']);
  assert.match(note('Tea').html, /\/media\/.*s320\/image\.jpg/s);
  assert.match(summary.notices.join(), /left out: spam \(1\)/);
});
