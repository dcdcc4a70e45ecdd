import { isWebUrl } from '../../../../base/http/urls.js';
import { listAt, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { Span } from '../../text/plain.js';

const WEB_FOLDERS = new Map([
  ['app.bsky.feed.post', 'post'],
  ['app.bsky.feed.generator', 'feed'],
  ['app.bsky.graph.list', 'lists'],
]);

/** Where a record's `at://` address shows on the web. Empty for what is no such address. */
export function webAddress(uri: string): string {
  const [, account, collection = '', key] = /^at:\/\/([\w.:%-]+)\/([\w.]+)\/([\w.:~-]+)$/.exec(uri) ?? [];
  if (!account) return '';
  if (collection === 'app.bsky.graph.starterpack') return `https://bsky.app/starter-pack/${account}/${key}`;
  const folder = WEB_FOLDERS.get(collection);
  return `https://bsky.app/profile/${account}${folder ? `/${folder}/${key}` : ''}`;
}

interface Range {
  start: number;
  end: number;
  link: string;
  did: string;
}

/** Facets count UTF-8 bytes. The `entities` of early posts counted as JavaScript does. */
function rangesOf(post: Value, text: string): Range[] {
  const facets = listAt(post, 'facets').map((facet) => {
    const feature = (name: string): string =>
      listAt(facet, 'features')
        .map((item) => textAt(item, name))
        .find(Boolean) ?? '';
    const [start, end] = [Number(textAt(facet, 'index', 'byteStart')), Number(textAt(facet, 'index', 'byteEnd'))];
    return { start, end, link: feature('uri'), did: feature('did') };
  });
  const entities = listAt(post, 'entities').map((entity) => {
    const bytesTo = (name: string): number => Buffer.byteLength(text.slice(0, Number(textAt(entity, 'index', name))));
    const value = textAt(entity, 'value');
    return { start: bytesTo('start'), end: bytesTo('end'), link: value, did: value.startsWith('did:') ? value : '' };
  });
  return [...facets, ...entities].sort((a, b) => a.start - b.start);
}

/** A post's text with its links and mentions. A link that the app showed cut short is whole again. */
export function spansOf(post: Value): Span[] {
  const bytes = Buffer.from(textAt(post, 'text'));
  const isBoundary = (at: number): boolean =>
    Number.isInteger(at) && at <= bytes.length && ((bytes[at] ?? 0) & 0xc0) !== 0x80;
  const spans: Span[] = [];
  let from = 0;
  for (const { start, end, link, did } of rangesOf(post, textAt(post, 'text'))) {
    const url = did ? `https://bsky.app/profile/${did}` : link;
    if (start < from || end <= start || !isBoundary(start) || !isBoundary(end) || !isWebUrl(url)) continue;
    const text = bytes.toString('utf8', start, end);
    const isAddress = text.includes('.') && url.includes(text.replace(/(\.\.\.|…)$/, ''));
    spans.push(bytes.toString('utf8', from, start), { text: isAddress && !did ? url : text, url });
    from = end;
  }
  return [...spans, bytes.toString('utf8', from)];
}
