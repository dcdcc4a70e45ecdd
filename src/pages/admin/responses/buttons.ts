import { canBeLiked } from '../../../core/responses/likes.js';
import type { StoredMessage } from '../../../core/responses/private-messages.js';
import { isComment, isReaction, type StoredResponse } from '../../../core/responses/response.js';

/** It posts its row's form to `route`. One that `isLink` goes there, and brings the owner back. */
interface Button {
  label: string;
  route: string;
  isMain?: boolean;
  isLink?: boolean;
}

/** The `rare` ones are folded away, with those that set rules. */
export interface Buttons {
  shown: Button[];
  rare: Button[];
}

const answerLink = (query: string): Button => ({ label: 'Answer', route: `/admin/answer?${query}`, isLink: true });

export function responseButtons(response: StoredResponse, isLiked: boolean): Buttons {
  const button = (label: string): Button => ({ label, route: `/admin/mentions/${response.id}/${label.toLowerCase()}` });
  const answer = isReaction(response) ? [] : [answerLink(`response=${response.id}`)];
  const like = canBeLiked(response) ? [button(isLiked ? 'Unlike' : 'Like')] : [];
  const { shown, rare } = {
    pending: { shown: [{ ...button('Approve'), isMain: true }, button('Reject'), ...answer], rare: like },
    approved: { shown: [...answer, ...like], rare: [button('Reject')] },
    rejected: { shown: [button('Approve')], rare: isLiked ? [button('Unlike')] : [] },
  }[response.status];
  const deletion = { label: 'Delete for good', route: `/admin/comments/${response.id}/delete` };
  return { shown, rare: isComment(response) ? [...rare, deletion] : rare };
}

export function messageButtons(message: StoredMessage, isLiked: boolean): Buttons {
  const [route, label] = [`/admin/mentions/private/${message.id}`, isLiked ? 'Unlike' : 'Like'];
  const like = canBeLiked(message) ? [{ label, route: `${route}/${label.toLowerCase()}` }] : [];
  return {
    shown: message.isReport ? [] : [answerLink(`message=${message.id}`), ...like],
    rare: [{ label: 'Delete for good', route: `${route}/delete` }],
  };
}
