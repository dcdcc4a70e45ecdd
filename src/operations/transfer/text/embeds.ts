/** Where each service shows what a shortcode names by its id. */
const SERVICES = new Map<string, (id: string, second: string) => string>([
  ['youtube', (id) => `https://www.youtube.com/watch?v=${id}`],
  ['vimeo', (id) => `https://vimeo.com/${id}`],
  ['dailymotion', (id) => `https://www.dailymotion.com/video/${id}`],
  ['wpvideo', (id) => `https://videopress.com/v/${id}`],
  ['bilibili', (id) => `https://www.bilibili.com/video/${id}`],
  ['instagram', (id) => `https://www.instagram.com/p/${id}/`],
  ['jsfiddle', (id) => `https://jsfiddle.net/${id}/`],
  ['gist', (id, second) => `https://gist.github.com/${id}${/^[\da-f]+$/.test(second) ? `/${second}` : ''}`],
  ['tweet', (id, second) => `https://twitter.com/i/web/status/${/^\d+$/.test(second) ? second : id}`],
]);

/** Pages load nothing from a third party, so an embed becomes a link. Undefined for an unknown service or no id. */
export function embedAddress(name: string, given: Map<string, string>): string | undefined {
  const id = given.get('id') ?? given.get('videoid') ?? given.get('0') ?? '';
  const service = SERVICES.get(
    name
      .toLowerCase()
      .replace(/_?(simple|embed)$/, '')
      .replace(/^(x|twitter)$/, 'tweet'),
  );
  return /^[\w/-]+$/.test(id) ? service?.(id, given.get('1') ?? '') : undefined;
}
