import type { IncomingMessage } from 'node:http';

const ACTIVITYPUB = /^application\/(activity|ld)\+json$/;
const HTML = ['text/html', 'text/*', '*/*'];

/** The media types of an `Accept` header, the most wanted first. Of equals, wildcards come last. */
function wishesIn(accept: string): string[] {
  const wishes = accept
    .toLowerCase()
    .replace(/"[^"]*"/g, '')
    .split(',')
    .map((wish) => ({
      type: wish.replace(/;.*/s, '').trim(),
      quality: Number(/;\s*q=([\d.]+)/.exec(wish)?.[1] ?? 1),
    }));
  return wishes
    .filter(({ quality }) => quality > 0)
    .sort((one, other) => other.quality - one.quality || +one.type.includes('*') - +other.type.includes('*'))
    .map(({ type }) => type);
}

/** Whether a request would rather have ActivityPub than HTML. A browser's header is told apart without being parsed. */
export function prefersActivityPub({ headers: { accept } }: IncomingMessage): boolean {
  if (accept === undefined || !/\+json/i.test(accept)) return false;
  const first = wishesIn(accept).find((type) => ACTIVITYPUB.test(type) || HTML.includes(type));
  return ACTIVITYPUB.test(first ?? '');
}
