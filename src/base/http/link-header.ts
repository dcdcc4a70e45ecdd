import type { Link } from './headers.js';

const MAX_RELS = 20;
const TARGET = /<([^<>]*)>/y;
const PARAMETER = /\s*;\s*([^\s=;,]*)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?/y;

/** One link for each relation in a `Link` header, in order. The hrefs are as written; broken parts are passed over. */
export function parseLinkHeader(header: string): Link[] {
  const links: Link[] = [];
  for (let at = header.indexOf('<'); at >= 0; at = header.indexOf('<', at)) {
    TARGET.lastIndex = at++;
    const href = TARGET.exec(header)?.[1];
    if (href === undefined) continue;
    const parameters = new Map<string, string>();
    at = PARAMETER.lastIndex = TARGET.lastIndex;
    for (let match = PARAMETER.exec(header); match; match = PARAMETER.exec(header)) {
      const [, name = '', quoted, bare] = match;
      if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), quoted ?? bare ?? '');
      at = PARAMETER.lastIndex;
    }
    // With an anchor, the link is about some other page.
    if (!parameters.get('anchor')) links.push(...linksFor(parameters.get('rel') ?? '', href));
  }
  return links;
}

/** A `rel` value holds whole words, in any letter case. Each repeats the address, so only the first count. */
export function linksFor(rels: string, href: string): Link[] {
  return (rels.toLowerCase().match(/\S+/g) ?? []).slice(0, MAX_RELS).map((rel) => ({ rel, href: href.trim() }));
}
