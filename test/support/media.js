import { receiveMedia } from '../../dist/core/media/incoming.js';
import { keepMedia } from '../../dist/core/media/library.js';

/** Puts a file in the library as an upload would. */
export async function saveMedia(context, stream) {
  return keepMedia(context, await receiveMedia(context, stream));
}
