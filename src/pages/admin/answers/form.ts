import { randomUUID } from 'node:crypto';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { oneLine, printable } from '../../../base/text.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import type { Properties } from '../../../core/notes/properties.js';
import { destinationOf, nameOf, obstacleTo } from './destination.js';

/** What the owner has typed and chosen. The fields have the editor's names, so that the form can go on to it. */
export interface Typed {
  content: string;
  warning: string;
  visibility: 'unlisted' | 'public';
  /** Tells this form from every other. */
  key: string;
}

export function readTyped(body: unknown): Typed {
  return {
    content: printable(field(body, 'content')).replace(/\r\n?/g, '\n'),
    warning: oneLine(field(body, 'warning')),
    visibility: field(body, 'visibility') === 'public' ? 'public' : 'unlisted',
    key: field(body, 'key') || randomUUID(),
  };
}

/** The note that answers `address` in the open. */
export function replyProperties(address: string, { content, warning, visibility }: Typed): Properties {
  return {
    'in-reply-to': [address],
    content: [content],
    visibility: [visibility],
    ...(warning && { 'content-warning': [warning] }),
  };
}

export function answerRoute({ kind, said }: Answerable, back = ''): string {
  return `/admin/answer?${new URLSearchParams({ [kind]: String(said.id), ...(back && { back }) })}`;
}

/**
 * For the view `admin/answer-form`, which returns to the admin route `back`. Undefined if there is no answering it.
 * An answer starts behind the warning of what it answers, as is the custom.
 */
export function answerForm(context: Context, answerable?: Answerable, back = '', typed?: Typed): object | undefined {
  if (!answerable || obstacleTo(context, answerable)) return undefined;
  const { kind, said, address, digest, isPrivate } = answerable;
  return {
    ...(typed ?? readTyped({ warning: said.warning })),
    id: `answer-${kind}-${said.id}`,
    route: answerRoute(answerable, back),
    name: nameOf(said),
    destination: destinationOf(context, answerable),
    address,
    digest,
    isPrivate,
  };
}
