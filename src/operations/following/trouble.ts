import type { Source } from '../../core/following/source.js';
import type { FeedHealth } from '../../protocols/feeds/refreshing/health.js';

/** Why the owner should look at a source. */
export interface Trouble {
  label: string;
  /** What happened, and what to do. */
  advice: string;
  /** Nothing will come from it unless the owner acts. */
  isGrave: boolean;
  /** Its button. There is none while the fediverse has to be turned on first. */
  remedy?: { label: string; action: 'retry' | 'noted' };
}

const TRY_NOW = { label: 'Try now', action: 'retry' } as const;
const ASK_AGAIN = { label: 'Ask again', action: 'retry' } as const;

export function feedTrouble(health: FeedHealth | undefined): Trouble | undefined {
  if (!health) return undefined;
  const { problem, isDead } = health;
  const next = isDead ? 'If it has moved, change its address.' : 'It will be tried again.';
  return { label: isDead ? 'Dead' : 'Failing', advice: `${problem} ${next}`, isGrave: isDead, remedy: TRY_NOW };
}

export function accountTrouble({ state, remark }: Source, federates: boolean): Trouble | undefined {
  if (state === 'listed') return undefined;
  if (!federates) return { label: 'Paused', advice: 'Nothing arrives while the fediverse is off.', isGrave: false };
  if (state === 'refused') return { label: 'Refused', advice: remark, isGrave: true, remedy: ASK_AGAIN };
  if (state === 'requested') {
    const advice = `${remark} Your request has no answer yet. Some people approve each follower themselves.`.trim();
    return { label: 'Waiting', advice, isGrave: false, remedy: ASK_AGAIN };
  }
  if (!remark) return undefined;
  const advice = `${remark} You follow the new account, and need do nothing.`;
  return { label: 'Moved', advice, isGrave: false, remedy: { label: 'Got it', action: 'noted' } };
}
