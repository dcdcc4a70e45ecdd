import { parseItem } from '../../../../protocols/feeds/reading/xml.js';
import { type Archive, type ArchiveFile, depthOf } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import { peekText } from '../../text/decode.js';
import { type Format, findFiles } from '../format.js';
import { JSON_FEED, readJsonFeed } from '../microblog/format.js';
import { takeXmlItems } from './feed.js';
import { readItem } from './item.js';

const XML_FEED = /^\s*<(?:[?!][\s\S]*?<)?(rss|feed|rdf:RDF)[\s>]/i;

/** A built site has one feed at its top, in several formats, and others for its tags and comments below. */
async function findFeeds(archive: Archive): Promise<ArchiveFile[]> {
  const xml = await findFiles(archive, /\.(xml|rss|atom|rdf)$|(^|\/)(feed|rss|atom)$/i, XML_FEED);
  // The first file's version of a post is taken, and a JSON Feed seldom holds mere summaries.
  const all = [...(await findFiles(archive, /\.json$/i, JSON_FEED)), ...xml].filter(
    ({ path }) => archive.size === 1 || !/comments/i.test(path),
  );
  const top = all.reduce((least, file) => Math.min(least, depthOf(file)), Number.POSITIVE_INFINITY);
  return all.filter((file) => depthOf(file) === top);
}

export const feed: Format = {
  name: 'feed',
  find: findFeeds,

  async read(reading, feeds) {
    reading.report.notice(
      'A feed holds only the latest posts, and may hold only summaries of them. Prefer a full export.',
    );
    reading.suggestDrafts('A feed cannot say whether it was for subscribers only.');
    const files = new FilesByName(reading.archive);
    for (const file of feeds) {
      if (JSON_FEED.test(await peekText(file))) await readJsonFeed(reading, file, files, false);
      else
        await reading.inFile(file, () =>
          takeXmlItems(reading, file, files, (feed, xml, place) =>
            readItem(reading, feed, { xml, item: parseItem(xml) }, place),
          ),
        );
    }
    return undefined;
  },
};
