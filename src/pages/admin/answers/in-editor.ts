import type { Context } from '../../../base/context.js';
import { findAnswerable } from '../../../core/answers/answerable.js';
import { destinationOf } from './destination.js';
import { answerRoute } from './form.js';
import { theirTurn } from './turn.js';

/** For the view `admin/answering`. Undefined unless the editor's form replies to words that were sent here. */
export function answeringView(context: Context, form: { response: string; target: string }): object | undefined {
  const answered = form.response === 'in-reply-to' && form.target ? findAnswerable(context, form.target) : undefined;
  return (
    answered && {
      turn: { ...theirTurn(context, answered.said), url: answered.address, isAnswered: true },
      digest: answered.digest,
      destination: destinationOf(context, answered),
      privateRoute: answered.isPrivate && answerRoute(answered),
    }
  );
}
