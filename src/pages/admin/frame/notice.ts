import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { shorten } from '../../../base/text.js';
import { clearCookie, readCookie, writeCookie } from '../../../core/sessions/cookie.js';

const NOTICE_COOKIE = 'starpunk_notice';
const NOTICE_SECONDS = 60;
/** Once escaped, text of this length in any script still fits in a cookie. */
export const MAX_NOTICE_LENGTH = 240;

/** A line at the top of the next page. It travels in a cookie, so that a reload does not show it again. */
export interface Notice {
  text: string;
  /** Default: `success`. */
  tone?: 'success' | 'warning' | 'error';
  /** The id of a note, to offer a link to it or, if it is in the trash, a way back. */
  note?: number;
  /** Names the form that was saved, so that the browser can drop its copy of the text. */
  saved?: string;
  /** Offers to undo a decision about responses: see `responses/undo.ts`. */
  undo?: string;
}

export function leaveNotice(context: Context, reply: FastifyReply, notice: Notice): void {
  const value = JSON.stringify({ ...notice, text: shorten(notice.text, MAX_NOTICE_LENGTH) });
  writeCookie(context, reply, NOTICE_COOKIE, value, NOTICE_SECONDS);
}

export function takeNotice(context: Context, reply: FastifyReply): Notice | undefined {
  const value = readCookie(reply.request, NOTICE_COOKIE);
  if (value === undefined) return undefined;
  clearCookie(context, reply, NOTICE_COOKIE);
  try {
    const notice: Record<string, unknown> = JSON.parse(value);
    const tone = notice.tone === 'warning' || notice.tone === 'error' ? notice.tone : 'success';
    const [text = '', saved, undo] = ['text', 'saved', 'undo'].map((name) => field(notice, name));
    return { text, tone, note: Number(notice.note) || undefined, saved, undo };
  } catch {
    return undefined;
  }
}
