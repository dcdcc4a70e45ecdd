import type { Context } from '../../../base/context.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import { isPublicMessage } from '../../../core/responses/private-messages.js';
import { faceHtml } from '../../site/faces.js';
import { nameOf } from './destination.js';

const LABELS = { pending: 'waiting', approved: '', rejected: 'rejected', public: 'public', private: 'private' };

/** One person's words, for the view `admin/answer-turn`. The owner's have no `name`. */
export interface Turn {
  time: number;
  name?: string;
  face?: string;
  handle?: string;
  url?: string;
  title?: string | null;
  warning?: string | null;
  html?: string;
  /** In place of `html`. */
  text?: string;
  badge?: { label: string; tone?: string };
  /** Why the owner's words have not arrived. */
  trouble?: string;
  /** For a private answer: the id by which it is taken back. */
  answerId?: string;
  canRetry?: boolean;
  /** These are the words that are being answered. */
  isAnswered?: boolean;
}

export function theirTurn(context: Context, said: Answerable['said']): Turn {
  const { receivedAt: time, handle, url, title, warning, html } = said;
  const status = 'status' in said ? said.status : isPublicMessage(said) ? 'public' : 'private';
  const label = LABELS[status];
  const badge = label ? { label } : undefined;
  return { time, name: nameOf(said), face: faceHtml(context, said), handle, url, title, warning, html, badge };
}
