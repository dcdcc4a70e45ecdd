import { unescapeHtml } from '../../../../base/text.js';
import type { Origin } from '../../../../protocols/feeds/reading/addresses.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { FilesByName } from '../../archive/by-name.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { streamText } from '../../text/decode.js';
import { splitItems } from '../../text/xml-items.js';

/** What an RSS or Atom file says before its first item. */
export interface Feed extends Origin {
  file: ArchiveFile;
  files: FilesByName;
}

function homeIn(head: string): string {
  const alternate = head.match(/<link\s[^<>]*>/gi)?.find((tag) => !/\srel=["'](?!alternate)/i.test(tag));
  const home =
    /<link>\s*(?:<!\[CDATA\[)?(https?:[^<\]\s]+)/i.exec(head) ?? /href=["'](https?:[^"']+)/i.exec(alternate ?? '');
  return unescapeHtml(home?.[1] ?? '');
}

function baseIn(head: string): string {
  const bases = head.matchAll(/<(?:feed|rss|channel|rdf:RDF)\b[^<>]*?\sxml:base=["']([^"']+)/gi);
  return unescapeHtml([...bases].at(-1)?.[1] ?? '');
}

export async function takeXmlItems(
  reading: Reading,
  file: ArchiveFile,
  files: FilesByName,
  convert: (feed: Feed, xml: string, place: Place) => Outcome,
): Promise<void> {
  const feed: Feed = { file, files, home: '', base: '' };
  let number = 0;
  for await (const { isItem, xml } of splitItems(streamText(reading, file))) {
    if (isItem) {
      await reading.take({ file: file.path, post: `item ${++number}` }, (place) => convert(feed, xml, place));
    } else if (number === 0) {
      feed.home ||= homeIn(xml);
      feed.base ||= baseIn(xml);
      if (xml.includes('<!ENTITY')) reading.report.warn({ file: file.path }, 'Its XML entities were not expanded.');
    }
  }
}
