import { isWebUrl } from '../../../../base/http/urls.js';
import { linkTarget } from '../../text/plain.js';

/** These hold words for the reader, even if only one. */
const SPOKEN =
  /^((sub)?title|(fig)?caption|cap|credits?|attr(ibution)?|author|by|photographer|source|cite|copyright|licen[cs]e|desc(ription)?|text|label|heading|summary|note)$/;
/** These never do, even with spaces in them. */
const UNSPOKEN =
  /class|style|size|^(src|srcset|path|file|href|url|link|id|rel|position|align|options?|command|allow|sandbox)$/;
const SENTENCE = /\p{L}[,.:!?]?\s+\p{L}|[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Thai}]/u;
const NO_WORDS = /\d(vw|px|r?em)\b|^[^<>]*\.\w{2,4}$/i;

function letters(text: string): string {
  return text.replace(/&#?\w+;|[^\p{L}\p{N}]/gu, '');
}

/** The words in a tag's arguments that `said` lacks, as Markdown. A credit leads to the address that goes with it. */
export function unsaidWords(given: Map<string, string>, said: string): string[] {
  const shown = letters(said);
  const titleFirst = [...given].sort(([a], [b]) => Number(b === 'title') - Number(a === 'title'));
  const words = titleFirst.flatMap(([name, written]) => {
    const value = written.replace(/\s+/g, ' ').trim();
    const isSpoken = SPOKEN.test(name.replace(/^(image|img|photo)[-_]/, '')) && !/^(true|false)$/i.test(value);
    const isWords = isSpoken || (!UNSPOKEN.test(name) && SENTENCE.test(value) && !NO_WORDS.test(value));
    if (!isWords || said.includes(value) || (letters(value) && shown.includes(letters(value)))) return [];
    const link = ['link', '_link', '-link', '_url', '-url', 'url'].map((end) => given.get(name + end)).find(Boolean);
    return link && isWebUrl(link) && !value.includes('](') ? `[${value}](${linkTarget(link)})` : value;
  });
  return [...new Set(words)];
}
