import { UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import { ItemSplitter, type Piece } from '../../../protocols/feeds/reading/splitter.js';
import { MAX_POST_BYTES } from '../limits.js';

/** The items of a WXR file or a feed, and the text around them. */
export async function* splitItems(texts: AsyncIterable<string>): AsyncGenerator<Piece> {
  const splitter = new ItemSplitter();
  for await (const text of texts) {
    yield* splitter.split(text);
    if (splitter.held.length > MAX_POST_BYTES) {
      throw new UserError(`An entry is larger than the limit of ${sizeInWords(MAX_POST_BYTES)}.`);
    }
  }
  if (!splitter.isComplete) throw new UserError('The file is cut off, so posts may be missing. Export it again.');
}
