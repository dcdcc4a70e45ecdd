import { setTimeout as pause } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { type Attempt, storeAttempt } from './attempt-store.js';
import { ATTEMPT_LEASE_MS, beginAttempt, currentAttempts, floodRefusal } from './attempts.js';
import { writeIfPossible } from './caching.js';
import { isUsable } from './token-cache.js';
import { TokenError } from './token-error.js';
import { type Grant, readGrant } from './token-store.js';

const LONGEST_PAUSE_MS = 250;

export interface Question {
  hash: string;
  client: string;
  askedAt: number;
}

interface Waiting extends Question {
  /** The other worker's attempt whose answer will be ours too. */
  following?: string;
  patient: boolean;
}

/** Another worker's answer, or the right to ask the provider. */
export type Turn = { grant: Grant } | { attempt: Attempt };

function nextStep(context: Context, waiting: Waiting): { grant: Grant } | 'wait' | 'ask' {
  const { hash, client, askedAt, following, patient } = waiting;
  const known = readGrant(context.db, hash);
  if (known && isUsable(context.config, known, askedAt)) return { grant: known };

  const attempts = currentAttempts(context);
  const followed = attempts.find(({ id }) => id === following);
  if (followed?.status) throw new TokenError(followed.status, followed.message ?? '');
  waiting.following = attempts.find((attempt) => attempt.hash === hash && !attempt.status)?.id;
  if (waiting.following && patient) return 'wait';

  // A token that was the owner's is looked at again however many bad ones arrive.
  if (known || !floodRefusal(attempts, client)) return 'ask';
  // Attempts under way may yet turn out well, and make room.
  const refusal = floodRefusal(patient ? attempts.filter(({ status }) => status) : attempts, client);
  if (refusal) throw refusal;
  return 'wait';
}

/** Decides again under the write lock, so that of several workers only one asks. */
async function claim(context: Context, waiting: Waiting): Promise<Turn | 'wait'> {
  let turn: Turn | 'wait' | undefined;
  const decide = (): Turn | 'wait' => {
    const step = nextStep(context, waiting);
    return step === 'ask' ? { attempt: beginAttempt(context, waiting.hash, waiting.client) } : step;
  };
  await writeIfPossible(context, () => {
    turn = decide();
    if (turn !== 'wait' && 'attempt' in turn) storeAttempt(context.db, turn.attempt);
  });
  return turn ?? decide();
}

/**
 * Waits while another worker asks about the same token, and throws its refusal or a 429. Refusing writes nothing,
 * so a flood causes no more writes than it causes calls to the provider.
 */
export async function takeTurn(context: Context, question: Question): Promise<Turn> {
  const waiting: Waiting = { ...question, patient: true };
  const end = performance.now() + ATTEMPT_LEASE_MS;
  for (let ms = 5; ; ms = Math.min(ms * 1.5, LONGEST_PAUSE_MS)) {
    waiting.patient = performance.now() < end;
    const step = nextStep(context, waiting);
    const turn = step === 'ask' ? await claim(context, waiting) : step;
    if (turn !== 'wait') return turn;
    await pause(ms);
  }
}
