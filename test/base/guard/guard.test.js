import assert from 'node:assert/strict';
import test from 'node:test';
import { runGuarded, TooComplex } from '../../../dist/base/guard/guard.js';
import { slowOnTheSpot } from './fixtures/tasks.js';

const task = { module: new URL('fixtures/tasks.js', import.meta.url).href, run: slowOnTheSpot };

test('slow work moves to a thread, and endless work is cut off at no cost to the work beside it', async () => {
  const results = await Promise.all(
    ['quick', 'for ever', 'slow', 'quick'].map((input) => runGuarded(task, input).catch((error) => error)),
  );
  assert.deepEqual(results, ['quick', new TooComplex(), 'slow from a thread', 'quick']);
});
