import { type Change, isInCodeBlock, lineStart, type Selected, trimmed } from './change.js';

const ADDRESS = /^(https?:\/\/|mailto:)\S+$/i;
const PLACEHOLDER = 'https://';

function link(words: string, address: string): string {
  // A bracket without its partner would end the link early.
  const label = /[[\]]/.test(words.replace(/\[[^[\]]*\]/g, '')) ? words.replace(/(?<!\\)[[\]]/g, '\\$&') : words;
  const isBalanced = !/[()]/.test(address.replace(/\([^()]*\)/g, ''));
  return `[${label}](${isBalanced ? address : `<${address}>`})`;
}

/** Leaves the cursor on the part that is still missing. */
export function insertLink(selected: Selected): Change {
  const { text, start: from, end: to } = trimmed(selected);
  const chosen = text.slice(from, to);
  const isAddress = ADDRESS.test(chosen);
  const insert = isAddress ? link('', chosen) : link(chosen, PLACEHOLDER);
  const last = from + insert.length - 1;
  return { from, to, insert, select: chosen && !isAddress ? [last - PLACEHOLDER.length, last] : [from + 1, from + 1] };
}

/** An address that is pasted over words links them. Over another address, or in a link or code, it replaces them. */
export function pasteLink(selected: Selected, pasted: string): Change | undefined {
  const { text, start: from, end: to } = trimmed(selected);
  const words = text.slice(from, to);
  const before = text.slice(lineStart(text, from), from);
  const isInLink = /\[[^\]]*$|(\]\(|:\/\/)[^\s)]*$/.test(before) || /:\/\/|\]\(/.test(words);
  const isInCode = before.split('`').length % 2 === 0 || isInCodeBlock(selected);
  if (!ADDRESS.test(pasted.trim()) || !words || words.includes('\n') || isInLink || isInCode) return undefined;
  return { from, to, insert: link(words, pasted.trim()) };
}
