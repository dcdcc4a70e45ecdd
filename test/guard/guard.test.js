import assert from 'node:assert/strict';
import test from 'node:test';
import { Unavailable } from '../../dist/errors.js';
import { runGuarded, TooComplex } from '../../dist/guard/guard.js';
import { MAX_WAITING } from '../../dist/guard/in-thread.js';
import { slowOnTheSpot } from './fixtures/tasks.js';

const task = { module: new URL('fixtures/tasks.js', import.meta.url).href, run: slowOnTheSpot };

test('slow work moves to a thread, endless work is cut off, and the line for the thread is bounded', async () => {
  const endless = assert.rejects(runGuarded(task, 'for ever'), TooComplex);
  const waiting = Array.from({ length: MAX_WAITING - 1 }, (_, index) => runGuarded(task, index));
  await assert.rejects(runGuarded(task, 'one too many'), Unavailable);
  await endless;
  assert.deepEqual(
    await Promise.all(waiting),
    waiting.map((_, index) => `${index} from a thread`),
  );
});
