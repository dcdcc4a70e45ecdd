// The photo process. Image libraries never give their memory back, so they run here, and this ends when it is idle.

import sharp from 'sharp';
import { codeOf, messageOf, TooLarge } from '../../../base/errors.js';
import { isAnimated, toGif } from './animation.js';
import { toAvif } from './avif.js';
import { cleanPhoto } from './clean.js';
import { scalePhoto } from './scale.js';
import type { Answer, Request, TaskFailure } from './tasks.js';

// One thread and no cache keep it small, and leave a core for readers.
sharp.concurrency(1);
sharp.cache(false);

function describe(error: unknown): TaskFailure {
  const message = messageOf(error);
  if (error instanceof TooLarge) return { kind: 'too-large', message, code: '' };
  // libvips has only words for a full disk.
  const code = /no space left|quota exceeded|write error/i.test(message) ? 'ENOSPC' : codeOf(error);
  return { kind: /^E[A-Z]+$|MODULE_NOT_FOUND/.test(code) ? 'system' : 'damaged', message, code };
}

function perform({ name, input }: Request): Promise<unknown> {
  if (name === 'clean') return cleanPhoto(input);
  if (name === 'scale') return scalePhoto(input);
  if (name === 'toAvif') return toAvif(input);
  return name === 'toGif' ? toGif(input) : isAnimated(input);
}

async function answer(request: Request): Promise<Answer> {
  try {
    return { output: await perform(request) };
  } catch (error) {
    return { failure: describe(error) };
  }
}

// A dead worker's lock is free at once, and `exit` would wait for the photo that is under way.
const die = (): boolean => process.kill(process.pid, 'SIGKILL');
if (!process.connected) die();
process.on('disconnect', die).on('error', die);
// Ctrl-C reaches the whole group, and the worker still has uploads to finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('message', async (request: Request) => process.send?.(await answer(request)));
