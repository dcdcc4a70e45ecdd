import { unescapeHtml } from '../../../../base/text.js';
import { type Archive, type ArchiveFile, depthOf } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import type { Reading } from '../../reading.js';
import { peekText, streamText } from '../../text/decode.js';
import { splitItems } from '../../text/xml.js';
import { type Format, findFiles } from '../format.js';
import { JSON_FEED, readJsonFeed } from '../microblog/format.js';
import { type Feed, readItem } from './item.js';

const XML_FEED = /^\s*<(?:[?!][\s\S]*?<)?(rss|feed|rdf:RDF)[\s>]/i;

/** A built site has one feed at its top, in several formats, and others for its tags and comments below. */
async function findFeeds(archive: Archive): Promise<ArchiveFile[]> {
  const xml = await findFiles(archive, /\.(xml|rss|atom|rdf)$|(^|\/)(feed|rss|atom)$/i, XML_FEED);
  const all = [...xml, ...(await findFiles(archive, /\.json$/i, JSON_FEED))].filter(
    ({ path }) => archive.size === 1 || !/comments/i.test(path),
  );
  const top = all.reduce((least, file) => Math.min(least, depthOf(file)), Number.POSITIVE_INFINITY);
  return all.filter((file) => depthOf(file) === top);
}

function homeIn(head: string): string {
  const alternate = head.match(/<link\s[^<>]*>/gi)?.find((tag) => !/\srel=["'](?!alternate)/i.test(tag));
  const home =
    /<link>\s*(?:<!\[CDATA\[)?(https?:[^<\]\s]+)/i.exec(head) ?? /href=["'](https?:[^"']+)/i.exec(alternate ?? '');
  return unescapeHtml(home?.[1] ?? '');
}

async function readXmlFeed(reading: Reading, file: ArchiveFile, files: FilesByName): Promise<void> {
  const feed: Feed = { file, files, home: '', base: '' };
  let number = 0;
  for await (const { isItem, xml } of splitItems(streamText(reading, file))) {
    if (isItem) {
      await reading.take({ file: file.path, post: `item ${++number}` }, (place) => readItem(reading, feed, xml, place));
    } else if (number === 0) {
      feed.home ||= homeIn(xml);
      feed.base ||= /\sxml:base=["'](https?:[^"']+)/.exec(xml)?.[1] ?? '';
      if (xml.includes('<!ENTITY')) reading.report.warn({ file: file.path }, 'Its XML entities were not expanded.');
    }
  }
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
      else await reading.inFile(file, () => readXmlFeed(reading, file, files));
    }
    return undefined;
  },
};
