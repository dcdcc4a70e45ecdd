import type { HeldRules } from '../../base/jobs/job.js';

export const HELD_PINGS: HeldRules<'ping-hub'> = {
  describe: () => ({
    action: 'Tell the hub that the feeds have changed',
    advice: 'A repeat does no harm. Without it, subscribers get the news a little later.',
  }),
};
