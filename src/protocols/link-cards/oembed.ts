import type { Context } from '../../base/context.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { fetchOutbound } from '../../base/http/outbound/fetch.js';
import { cleanCardText } from '../../core/cards/card.js';
import { isGarbled } from './garbled.js';
import type { PageReading } from './read-page.js';
import { isHollow } from './titles.js';
import { wallPhraseIn } from './wall-words.js';

/** These sites hide their pages from many servers, and with them the link to their oEmbed. */
const ENDPOINTS: [RegExp, string][] = [
  [/^https?:\/\/(youtu\.be\/.|(\w+\.)?youtube\.com\/(watch|shorts|live|playlist)\b)/, 'https://www.youtube.com/oembed'],
  [/^https?:\/\/(www\.)?vimeo\.com\/./, 'https://vimeo.com/api/oembed.json'],
  [/^https?:\/\/(www\.)?reddit\.com\/r\/\w+\/comments\//, 'https://www.reddit.com/oembed'],
];

export function knownOembed(url: string): string | undefined {
  const endpoint = ENDPOINTS.find(([pages]) => pages.test(url))?.[1];
  return endpoint && `${endpoint}?${new URLSearchParams({ url, format: 'json' })}`;
}

async function fetchAnswer(context: Context, url: string, signal: AbortSignal): Promise<Record<string, unknown>> {
  try {
    const headers = { accept: 'application/json' };
    const { status, body } = await fetchOutbound(context, url, { audience: 'peer', headers, signal });
    return status === 200 ? Object(JSON.parse(body.toString())) : {};
  } catch (error) {
    if (error instanceof SyntaxError || (error instanceof OutboundError && !signal.aborted)) return {};
    throw error;
  }
}

/** Only its texts and picture are taken, never its HTML. It has no text if the answer is of no use. */
export async function readOembed(context: Context, url: string, signal: AbortSignal): Promise<PageReading> {
  const answer = await fetchAnswer(context, url, signal);
  const [title = '', author = '', excerpt = '', image] = ['title', 'author_name', 'description', 'thumbnail_url']
    .map((name) => answer[name])
    .map((value) => (typeof value === 'string' && !isGarbled(value) ? value : ''));
  if (isHollow(title) || wallPhraseIn(title)) return {};
  return { text: cleanCardText({ title, author, excerpt, isVideo: answer.type === 'video' }), image };
}
