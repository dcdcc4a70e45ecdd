// Invented exports, in the shapes that the platforms write.
import { photo } from '../../support/images.js';

export const PHOTO = await photo();
export const PUBLIC = 'https://www.w3.org/ns/activitystreams#Public';
export const ACTOR = 'https://m.example/users/ada';

export function twitterFile(name, entries, part = 0) {
  return `window.YTD.${name}.part${part} = ${JSON.stringify(entries, null, 2)}`;
}

export function tweet(id, text, rest) {
  return { tweet: { id_str: String(id), created_at: 'Tue Mar 05 08:09:10 +0000 2024', full_text: text, ...rest } };
}

export function twitterArchive(tweets, others) {
  return {
    'data/account.js': twitterFile('account', [{ account: { accountId: '1', username: 'ada' } }]),
    'data/tweets.js': twitterFile('tweets', tweets),
    ...others,
  };
}

export function toot(id, content, rest) {
  const address = { to: [PUBLIC], cc: [`${ACTOR}/followers`] };
  const object = { type: 'Note', id: `${ACTOR}/statuses/${id}`, published: '2024-03-05T08:09:10Z', content };
  return { type: 'Create', actor: ACTOR, object: { ...object, attributedTo: ACTOR, ...address, ...rest } };
}

/** Some versions of Mastodon write the list twice, the first time empty. */
export function outbox(items) {
  return `{"type":"OrderedCollection","orderedItems":[],"orderedItems":${JSON.stringify(items, null, 1)}}`;
}

export function jsonFeed(items) {
  return JSON.stringify({ version: 'https://jsonfeed.org/version/1', items }, null, 1);
}

export function wxrItem(id, title, content, fields, extra = '') {
  const all = { post_id: id, post_date_gmt: '2024-03-05 08:09:10', status: 'publish', post_type: 'post', ...fields };
  const own = Object.entries(all).map(([name, value]) => `<wp:${name}><![CDATA[${value}]]></wp:${name}>`);
  return `<item><title>${title}</title><link>https://w.example/2024/03/${all.post_name ?? id}/</link>
<content:encoded><![CDATA[${content}]]></content:encoded>\n${own.join('\n')}${extra}</item>`;
}

export function wxr(items, blog = 'https://w.example') {
  return `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:wp="http://wordpress.org/export/1.2/">
<channel><link>${blog}</link><wp:base_blog_url>${blog}</wp:base_blog_url>\n${items.join('\n')}\n</channel></rss>\n`;
}

export function page(head, body) {
  return `---\n${head}\n---\n${body}\n`;
}

const TEXT = 'Café “au lait” for 3 €';
const PICTURE = { type: 'photo', url: 'https://t.co/p', media_url_https: 'https://pbs.twimg.com/media/Cup.jpg' };

/** For each format: two posts, the first of them with a photo. */
export const SAMPLES = {
  twitter: twitterArchive(
    [tweet(1, `${TEXT} https://t.co/p`, { extended_entities: { media: [PICTURE] } }), tweet(2, 'Second\nline')],
    { 'data/tweets_media/1-Cup.jpg': PHOTO },
  ),
  mastodon: {
    'media_attachments/files/1/original/cup.jpg': PHOTO,
    'outbox.json': outbox([
      toot(1, `<p>${TEXT}</p>`, {
        attachment: [{ mediaType: 'image/jpeg', url: '/media_attachments/files/1/original/cup.jpg', name: 'A cup' }],
      }),
      toot(2, '<p>Second<br>line</p>'),
    ]),
  },
  microblog: {
    'feed.json': jsonFeed([
      {
        id: 1,
        url: 'https://b.example/a.html',
        content_text: `${TEXT} ![](uploads/2024/cup.jpg)`,
        date_published: '2024-03-05T08:09:10Z',
      },
      { id: 2, url: 'https://b.example/b.html', content_text: 'Second', date_published: '2024-03-06T08:09:10Z' },
    ]),
    'uploads/2024/cup.jpg': PHOTO,
  },
  wordpress: {
    'blog.xml': wxr([
      wxrItem(1, TEXT, 'One\n\n<img src="https://w.example/wp-content/uploads/2024/03/cup-300x200.jpg">'),
      wxrItem(2, 'Second', 'A\nline'),
    ]),
    'uploads/2024/03/cup.jpg': PHOTO,
  },
  ghost: {
    'blog.ghost.json': JSON.stringify(
      {
        db: [
          {
            data: {
              posts: [
                {
                  id: 1,
                  slug: 'one',
                  title: TEXT,
                  status: 'published',
                  published_at: '2024-03-05T08:09:10.000Z',
                  html: '<img src="__GHOST_URL__/content/images/size/w600/2024/03/cup.jpg">',
                },
                { id: 2, slug: 'two', title: 'Second', status: 'draft', html: '<p>Two</p>' },
              ],
            },
          },
        ],
      },
      null,
      1,
    ),
    'content/images/2024/03/cup.jpg': PHOTO,
  },
  feed: {
    'atom.xml': `<?xml version="1.0"?>\n<feed xmlns="http://www.w3.org/2005/Atom"><link href="https://f.example/"/>
<entry><id>urn:1</id><link href="/one/"/><title>${TEXT}</title><updated>2024-03-05T08:09:10Z</updated>
<content type="html">&lt;img src="/img/cup.jpg"&gt;</content></entry>
<entry><id>urn:2</id><updated>2024-03-06T08:09:10Z</updated><content>Second\nline</content></entry></feed>`,
    'img/cup.jpg': PHOTO,
  },
  markdown: {
    'content/posts/one/index.md': page(
      `title: ${TEXT}\ndate: 2024-03-05T08:09:10Z\ntags: [tea]`,
      'One\nline ![A cup](cup.jpg)',
    ),
    'content/posts/one/cup.jpg': PHOTO,
    'content/posts/two.md': '+++\ntitle = "Second"\ndate = 2024-03-06T08:09:10Z\ndraft = true\n+++\nTwo\n',
  },
};

/** An entry of Blogger's classic export. */
export function bloggerEntry(kind, id, title, rest = '', content = '&lt;p&gt;Text&lt;/p&gt;') {
  const link = title && `<link rel='alternate' href='https://b.blogspot.com/2024/03/${title.toLowerCase()}.html'/>`;
  return `<entry><id>tag:blogger.com,1999:blog-1.${{ settings: 'settings.', page: 'page-' }[kind] ?? 'post-'}${id}</id>
    <published>2024-03-05T08:09:10Z</published>
    <category scheme='http://schemas.google.com/g/2005#kind' term='http://schemas.google.com/blogger/2008/kind#${kind}'/>
    <title type='text'>${title}</title><content type='html'>${content}</content>${link}${rest}</entry>`;
}

export function bloggerExport(access, entries) {
  const head = "<id>tag:blogger.com,1999:blog-1.archive</id><link rel='alternate' href='https://b.blogspot.com/'/>";
  const setting = bloggerEntry('settings', 'BLOG_READ_ACCESS_MODE', '', '', access);
  return { 'blog-03-05-2024.xml': `<?xml version='1.0'?><feed>${head}${entries.join('')}${setting}</feed>` };
}
