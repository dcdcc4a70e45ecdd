import type { Context } from '../../base/context.js';
import { collect } from '../../base/http/body.js';
import { type OutboundResponse, openOutbound } from '../../base/http/outbound/fetch.js';
import { isHtml, linksOf } from '../../base/http/outbound/link-discovery.js';

/** Fetches a target, once, and finds its Webmention endpoint. An error page may name one too. */
export async function discoverEndpoint(
  context: Context,
  target: string,
  signal: AbortSignal,
): Promise<{ page: OutboundResponse; endpoint?: string }> {
  const finished = new AbortController();
  try {
    const response = await openOutbound(context, target, {
      audience: 'peer',
      headers: { accept: 'text/html, application/xhtml+xml, */*;q=0.1' },
      truncate: true,
      signal: AbortSignal.any([signal, finished.signal]),
    });
    // A link may lead to a film or an archive. Only their headers matter.
    const page = { ...response, body: isHtml(response) ? await collect(response.body) : Buffer.alloc(0) };
    const links = await linksOf(page, 'link, a');
    return { page, endpoint: links.find(({ rel }) => rel === 'webmention')?.href };
  } finally {
    finished.abort();
  }
}
