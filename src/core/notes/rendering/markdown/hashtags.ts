import type { MarkedExtension } from 'marked';
import { tagRoute } from '../../../../base/http/urls.js';
import { escapeHtml } from '../../../../base/text.js';
import { HASHTAG } from '../../hashtags.js';
import { MAX_TAG_LENGTH, tagKey } from '../../tags.js';
import { searchLine, textBefore } from './nearby-text.js';

const AT_START = new RegExp(`^${HASHTAG}`, 'iu');
/** After one of these, a `#` belongs to a word, an address or an entity. Scripts with no spaces are exempt. */
const ENDS_IN_WORD = /(?![\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}])[\p{L}\p{N}\p{M}_&/#=?]$/u;
const ENDS_IN_ADDRESS = /(\/|\w\.\w)[^\s。、，！？]*$/;

/** Links hashtags, and tells `found` the name of each. */
export function hashtags(found: (name: string) => void): MarkedExtension {
  return {
    extensions: [
      {
        name: 'hashtag',
        level: 'inline',
        start: (source) => searchLine(source, ['#', '＃'], /[#＃]/),
        tokenizer(source, tokens) {
          if (this.lexer.state.inLink || this.lexer.state.inRawBlock) return undefined;
          const raw = AT_START.exec(source.slice(0, MAX_TAG_LENGTH + 3))?.[0];
          if (!raw || raw.length > MAX_TAG_LENGTH + 1) return undefined;
          const before = textBefore(tokens);
          if (ENDS_IN_WORD.test(before) || ENDS_IN_ADDRESS.test(before)) return undefined;
          return { type: 'hashtag', raw };
        },
        renderer({ raw }) {
          const name = raw.slice(1).replaceAll('\u00AD', '');
          found(name);
          return `<a href="${tagRoute(tagKey(name))}">${escapeHtml(raw)}</a>`;
        },
      },
    ],
  };
}
