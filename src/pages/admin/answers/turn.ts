import type { Answerable } from '../../../core/answers/answerable.js';
import { isPublicMessage } from '../../../core/responses/private-messages.js';
import { nameOf } from './destination.js';

/** One person's words, for the view `admin/answer-turn`. The owner's have no `name`. */
export interface Turn {
  time: number;
  name?: string;
  handle?: string;
  url?: string;
  title?: string | null;
  warning?: string | null;
  html?: string;
  /** In place of `html`. */
  text?: string;
  badge?: { label: string; tone?: string; reason?: string };
  /** For a private answer: the id by which it is taken back. */
  answerId?: string;
  /** These are the words that are being answered. */
  isAnswered?: boolean;
}

export function theirTurn(said: Answerable['said']): Turn {
  const { receivedAt: time, handle, url, title, warning, html } = said;
  const status = 'status' in said ? said.status : isPublicMessage(said) ? 'public' : 'private';
  const label = { pending: 'waiting', approved: '', rejected: 'rejected', public: 'public', private: 'private' }[
    status
  ];
  return { time, name: nameOf(said), handle, url, title, warning, html, badge: label ? { label } : undefined };
}
