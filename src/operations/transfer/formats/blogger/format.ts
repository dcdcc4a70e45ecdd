import { posix } from 'node:path';
import { hostOf } from '../../../../base/http/urls.js';
import { childText, parseItem } from '../../../../protocols/feeds/reading/xml.js';
import type { Archive, ArchiveFile } from '../../archive/archive.js';
import { FilesByName, pathOfLink } from '../../archive/by-name.js';
import { locateMedia } from '../../links.js';
import { propertiesOf } from '../../post.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { type Feed, takeXmlItems } from '../feed/feed.js';
import { feedKey, readItem } from '../feed/item.js';
import { type Format, findFiles } from '../format.js';
import { type Blog, readBlog } from './blog.js';
import { commonId, kindOf, statusOf } from './entries.js';

/** What only an export has, and the blog's public feed does not. */
const OPENING =
  /^(?=[\s\S]*<feed[\s>])[\s\S]*(blog-\d+\.archive|google\.com\/blogger\/2018|kind#(settings|template|comment)["']|<blogger:type>)/i;
const PICTURE_HOST = /(^|\.)(blogspot|googleusercontent|ggpht|blogger)\.com$/;
/** Takeout's list of what the owner wrote under anyone's posts. */
const OWN_COMMENTS = /(^|\/)Comments\/[^/]+\/[^/]+$/i;

/** Takeout keeps a picture under the name that it was uploaded with. A numbered namesake makes that name a guess. */
function locate(archive: Archive, files: FilesByName, link: string): ArchiveFile | undefined {
  if (!PICTURE_HOST.test(hostOf(link.replace(/^\/\//, '')))) return files.find(link, 2);
  // Its address has been encoded twice.
  const name = posix.basename(pathOfLink(link));
  const file = files.find(name, 1) ?? files.find(name.replaceAll('+', ' '), 1);
  return file && !archive.find(file.path.replace(/(\.\w+)?$/, '(1)$1')) ? file : undefined;
}

function readEntry(reading: Reading, blog: Blog, stated: Feed, xml: string, place: Place): Outcome {
  const item = parseItem(xml);
  const [kind, status, id] = [kindOf(item), statusOf(item), childText(item, 'id')];
  if (kind !== 'post' && kind !== 'page') return 'notAPost';
  if (/TRASH|DELETED/.test(status)) return 'deleted';
  const { blog_subdomain: subdomain, blog_adult_content: adult = '' } = blog.settings;
  const feed = { ...stated, home: stated.home || (subdomain ? `https://${subdomain}.blogspot.com/` : '') };
  // The thumbnail is always made from the post's first picture.
  item.children = item.children.filter(({ name }) => name !== 'media:thumbnail');
  const post = readItem(reading, feed, { item, xml }, place);
  // Blogger keeps a draft for each time that its editor was opened.
  if (!post.properties.name && !post.properties.content) return 'notAPost';
  const isOut = status === 'LIVE' || (status === 'SCHEDULED' && post.order > Date.now());
  if (isOut && !post.properties['post-status'] && post.origin.oldPaths?.length === 0)
    reading.report.notice('This export does not tell all the old addresses. A newer one does: import that afterwards.');
  const properties = {
    ...post.properties,
    ...propertiesOf({
      description: childText(item, 'blogger:metadescription'),
      'mp-channel': kind === 'page' && 'pages',
      'post-status': !isOut && 'draft',
      visibility: blog.isPrivate && 'private',
      sensitive: /^true$/i.test(adult) && 'true',
    }),
  };
  const spellings = kind === 'page' ? [commonId(id), commonId(id).replace('.post-', '.page-')] : [id];
  return {
    ...post,
    properties,
    origin: { ...post.origin, key: id ? `blogger:${commonId(id)}` : post.origin.key },
    // It was read as a feed, whose host Takeout does not name.
    formerKeys: [post.origin.key, ...spellings.flatMap((one) => [feedKey(feed.home, one), feedKey('', one)])],
    files: locateMedia(properties, (link) => locate(reading.archive, feed.files, link)),
    isPartial: false,
    comments: blog.comments.get(commonId(id)),
  };
}

export const blogger: Format = {
  name: 'blogger',
  find: (archive) => findFiles(archive, /\.(xml|atom)$/i, OPENING),

  async read(reading, found) {
    const files = new FilesByName(reading.archive);
    const exports = found.filter(({ path }) => !OWN_COMMENTS.test(path));
    if (exports.length > 1)
      reading.report.notice(`It holds ${exports.length} blogs, and all were taken. For one, import its own folder.`);
    for (const file of exports) {
      await reading.inFile(file, async () => {
        const blog = await readBlog(reading, file);
        if (blog.isPrivate) reading.report.notice('The posts of a blog that was not open to everyone are private.');
        await takeXmlItems(reading, file, files, (feed, xml, place) => readEntry(reading, blog, feed, xml, place));
      });
    }
    return undefined;
  },
};
