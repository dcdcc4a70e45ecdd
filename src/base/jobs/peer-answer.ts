import type { OutboundResponse } from '../http/outbound/fetch.js';
import { oneLine, shorten } from '../text.js';
import { type Outcome, TryLater } from './job.js';

/** Enough of an answer to a POST for its explanation. */
export const ANSWER_BYTES = 4096;

export function isSuccess({ status }: Pick<OutboundResponse, 'status'>): boolean {
  return status >= 200 && status < 300;
}

export function retryAfterMs({ headers }: Pick<OutboundResponse, 'headers'>): number {
  const value = String(headers['retry-after'] ?? '');
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

export function mayPass(status: number): boolean {
  return status >= 500 || [408, 425, 429].includes(status);
}

/** Ends a job on a peer's error status, or throws `TryLater` if that status may pass. */
export function failOrRetry(who: string, response: OutboundResponse, isPassing = mayPass(response.status)): Outcome {
  const { status, mediaType, body } = response;
  const isReadable = mediaType === 'text/plain' || mediaType === 'application/json';
  const explanation = isReadable ? shorten(oneLine(body.toString('utf8', 0, ANSWER_BYTES)), 200) : '';
  const result = `${who} answered ${status}${explanation ? `: ${explanation}` : '.'}`;
  if (isPassing) throw new TryLater(result, retryAfterMs(response));
  return { state: 'failed', result };
}
