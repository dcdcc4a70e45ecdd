import { setTimeout as pause } from 'node:timers/promises';

/** Polls until `condition` gives something truthy, and returns that. The deadline only ends a test that has failed. */
export async function waitFor(condition, what = String(condition), deadlineMs = 60_000) {
  const end = performance.now() + deadlineMs;
  for (;;) {
    const result = await condition();
    if (result) return result;
    if (performance.now() > end) throw new Error(`Gave up waiting for ${typeof what === 'function' ? what() : what}`);
    await pause(20);
  }
}
