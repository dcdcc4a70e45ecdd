import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { deleteNote } from '../../dist/core/notes/writing/publishing.js';
import { objectOf } from '../../dist/protocols/activitypub/outgoing/object.js';
import { BLUESKY } from '../../dist/protocols/syndication/bluesky/dialect.js';
import { draftFor, textOfDraft } from '../../dist/protocols/syndication/drafts/draft.js';
import { sourceOf } from '../../dist/protocols/syndication/drafts/source.js';
import { mastodonDialect } from '../../dist/protocols/syndication/mastodon/dialect.js';
import { FEEDS, feedItems } from '../support/feeds.js';
import { generatedNote } from '../support/generated-notes.js';
import { startSite } from '../support/site.js';

/** What someone reads in HTML of which only `kept` elements survive, and inside `flattened` ones only line breaks. */
function readAs(html, kept, flattened = 'none') {
  const $ = load(html);
  const links = [...$('a')].map(({ attribs }) => attribs.href);
  for (const element of [...$('body *')].reverse()) {
    const isFlat = $(element).parents(flattened).length > 0;
    if (element.name === 'br') $(element).replaceWith(' ');
    else if (isFlat || !kept.split(' ').includes(element.name)) $(element).replaceWith($(element).contents());
  }
  $('details > :not(summary)').remove();
  $('del, s').prepend('~~').append('~~');
  $('p, li, td, caption, summary, h2, blockquote, pre, sup, sub').prepend(' ').append(' ');
  return { text: $('body').text(), links };
}

const FEED_READER = 'p li td caption details summary h2 blockquote sup sub del s a';

/** `isPreview`: it is only ever shown with a link to the note. */
async function outletsOf(site, note) {
  const { context } = site;
  const page = load(await site.text(`/notes/${note.slug}`));
  const results = load(await site.text('/search?q=opena'));
  const object = objectOf(context, note, { id: 'a', links: { mentions: [] }, editedAt: null });
  const labels = [object.name, object.summary, ...object.tag.map(({ name }) => name)].join(' ');
  const copy = (dialect) => {
    const draft = draftFor(sourceOf(context, note), dialect);
    const links = [...draft.pieces.map(({ link }) => link), draft.card?.url];
    return { text: `${textOfDraft(draft)} ${draft.card?.description ?? ''}`, links };
  };
  const preview = (text) => ({ text, isPreview: true });
  const feed = async (route) => readAs(feedItems(await site.text(route))[0].html, FEED_READER);
  return {
    title: preview(page('title').text()),
    description: preview(page('meta[property="og:description"]').attr('content')),
    slug: preview(note.slug),
    search: preview(results('main article p').first().text()),
    ...Object.fromEntries(
      await Promise.all(FEEDS.map(async (route) => [route, { ...(await feed(route)), isPage: true }])),
    ),
    mastodon: readAs(object.content, 'p span a del s pre blockquote code strong em ul ol li'),
    misskey: readAs(object.content, 'p a del s pre blockquote code strong em li', 'a, blockquote'),
    labels: preview(labels),
    mastodonCopy: copy(mastodonDialect({})),
    blueskyCopy: copy(BLUESKY),
  };
}

test('wherever a note arrives, it says what its page says, or less and with a link to the rest', async (t) => {
  const site = await startSite(t, { FEDIVERSE_USERNAME: 'ada', RSS_ITEM_LIMIT: '1' });
  const seen = { whole: 0, less: 0 };
  const property = fc.asyncProperty(generatedNote, fc.option(fc.constant('Title'), { freq: 2 }), async (said, name) => {
    const note = await site.publish({ content: said.content, ...(name && { name }) });
    const outlets = await outletsOf(site, note);
    await deleteNote(site.context, note.id);
    const permalink = `${site.url}/notes/${note.slug}`;
    for (const [outlet, { text: all, links, isPreview, isPage }] of Object.entries(outlets)) {
      const why = `${outlet}: ${all}`;
      // Without addresses, a word that an ellipsis cuts, and the number that makes a slug unique.
      const text = all
        .replace(/(https?:\/\/)?(127\.0\.0\.1|far\.example)\S*|\w*…/g, '')
        .replace(outlet === 'slug' ? /-([2-9]|[a-z\d]{6})$/ : /$^/, '');
      assert.doesNotMatch(text, /fold/i, why);
      assert.doesNotMatch(text.replace(/~~.*?(~~|$)/gs, ''), /gone/, why);
      for (const number of text.match(/\d+/g) ?? []) assert.ok(said.numbers.has(number), `${number} in ${why}`);
      const words = text.match(/open[a-z]*/g) ?? [];
      assert.deepEqual(
        words,
        said.words.filter((word) => words.includes(word)),
        why,
      );
      if (outlet === 'description' || outlet === 'search') assert.ok(words.length > 0, why);
      if (isPreview) continue;
      const isWhole = words.length === said.words.length && said.addresses.every((address) => links.includes(address));
      if (isPage) assert.ok(isWhole, why);
      else if (!isWhole || said.needsPage) assert.ok(links.includes(permalink), why);
      if (!isPage) seen[links.includes(permalink) ? 'less' : 'whole']++;
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 23),
    numRuns: Number(process.env.RUNS ?? 200),
    includeErrorInReport: true,
  });
  assert.ok(seen.whole > 50 && seen.less > 50, JSON.stringify(seen));
});
