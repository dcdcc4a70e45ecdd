const MARKS =
  /<!\[CDATA\[|<!--|<(?:item|entry)[\s>]|<\/(?:item|entry|channel|feed|rdf:rdf)\s?>|<\/wp:(?:category|tag|term)>/gi;
const LONGEST_MARK = 16;

export interface Piece {
  isItem: boolean;
  xml: string;
}

/**
 * Cuts a WXR file or a feed into its items and the text around them. Each item is then parsed on its own, so that one which
 * is not well formed costs no other, and no document type or entity declaration ever reaches the parser.
 */
export class ItemSplitter {
  isComplete = false;
  /** What has been searched of the piece under way, kept apart so that a long item is not copied for every chunk. */
  held = '';
  #unsearched = '';
  #closer = '';
  #isItem = false;

  /** The pieces that end in this chunk. */
  *split(chunk: string): Generator<Piece> {
    let [buffer, position] = [this.#unsearched + chunk, 0];
    for (;;) {
      if (this.#closer) {
        const end = buffer.indexOf(this.#closer, position);
        if (end < 0) break;
        [position, this.#closer] = [end + this.#closer.length, ''];
      }
      MARKS.lastIndex = position;
      const match = MARKS.exec(buffer);
      if (!match) break;
      const mark = match[0].toLowerCase();
      position = match.index + mark.length;
      if (mark.startsWith('<!')) this.#closer = mark === '<!--' ? '-->' : ']]>';
      else if (!this.#isItem || !mark.startsWith('</wp:')) {
        const opens = !mark.startsWith('</');
        const cut = opens ? match.index : position;
        const piece = { isItem: this.#isItem, xml: this.held + buffer.slice(0, cut) };
        [this.held, buffer, position, this.#isItem] = ['', buffer.slice(cut), position - cut, opens];
        this.isComplete = /^<\/(channel|feed|rdf)/.test(mark);
        yield piece;
      }
    }
    position = Math.max(position, buffer.length - LONGEST_MARK);
    [this.held, this.#unsearched] = [this.held + buffer.slice(0, position), buffer.slice(position)];
  }
}
