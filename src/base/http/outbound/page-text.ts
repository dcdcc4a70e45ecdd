import { decodeBuffer } from 'encoding-sniffer';
import type { OutboundResponse } from './fetch.js';

/**
 * A fetched page as text: by its byte-order mark, its Content-Type or its `<meta>`, and otherwise as UTF-8.
 * Never call it inside `runGuarded`. The decoder loads its tables on first use, and stays broken if that is cut off.
 */
export function pageText({ headers, body }: Pick<OutboundResponse, 'headers' | 'body'>): string {
  const charset = /charset=["']?([\w-]+)/i.exec(String(headers['content-type']))?.[1];
  try {
    return decodeBuffer(body, { transportLayerEncodingLabel: charset, defaultEncoding: 'utf-8' });
  } catch {
    // A label that browsers know and the decoder does not, such as x-user-defined.
    return body.toString();
  }
}
