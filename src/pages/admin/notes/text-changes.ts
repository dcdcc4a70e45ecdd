import { diffArrays } from 'diff';

export interface Passage {
  kind: 'same' | 'removed' | 'added';
  text: string;
}

/** Steps for comparing two texts, which take about a tenth of a second. What is left then counts as replaced. */
const BUDGET = 500_000;
/** Characters of what has not changed, on each side of a change. */
const CONTEXT = 80;

const PARAGRAPH = /[^\n]*\n+|[^\n]+/g;
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const CHARACTER = String.raw`\p{RI}{2}|[^](?:\p{M}|\p{EMod}|\u200d[^])*`;
/** Scripts that are written without spaces go by the character. */
const WORD = new RegExp(String.raw`(?:[^\P{L}${UNSPACED}]\p{M}*|\p{N})+|\s+|${CHARACTER}`, 'gu');

interface Budget {
  left: number;
}

/** Only spaces between two changes would chop a rewritten sentence into single words, so those join them. */
function gathered(passages: Passage[]): Passage[] {
  const result: Passage[] = [];
  let [removed, added] = ['', ''];
  const flush = (): void => {
    if (removed) result.push({ kind: 'removed', text: removed });
    if (added) result.push({ kind: 'added', text: added });
    [removed, added] = ['', ''];
  };
  for (const [at, { kind, text }] of passages.entries()) {
    const isGap = kind === 'same' && /^ +$/.test(text) && (removed || added) && at < passages.length - 1;
    if (kind === 'removed' || isGap) removed += text;
    if (kind === 'added' || isGap) added += text;
    if (kind !== 'same' || isGap) continue;
    flush();
    const last = result.at(-1);
    if (last?.kind === 'same') last.text += text;
    else result.push({ kind, text });
  }
  flush();
  return result;
}

/** In the pieces that `pattern` cuts the texts into. */
function compare(before: string, after: string, pattern: RegExp, budget: Budget): Passage[] {
  const [old, fresh] = [before.match(pattern) ?? [], after.match(pattern) ?? []];
  const comparator = (one: string, other: string): boolean => {
    if (--budget.left < 0) throw new RangeError('The texts differ too much.');
    return one === other;
  };
  try {
    return diffArrays<string>(old, fresh, { comparator }).map(({ added, removed, value }) => ({
      kind: added ? 'added' : removed ? 'removed' : 'same',
      text: value.join(''),
    }));
  } catch (error) {
    if (budget.left >= 0) throw error;
    return [
      { kind: 'removed', text: before },
      { kind: 'added', text: after },
    ];
  }
}

/** Both texts, whole. Paragraphs are compared first, and then the words of those that differ. */
export function textChanges(before: string, after: string): Passage[] {
  const budget = { left: BUDGET };
  const paragraphs = gathered(compare(before, after, PARAGRAPH, budget));
  const words = paragraphs.flatMap((passage, at) => {
    const [former, next] = [paragraphs[at - 1], paragraphs[at + 1]];
    if (passage.kind === 'removed' && next?.kind === 'added') return [];
    if (passage.kind !== 'added' || former?.kind !== 'removed') return [passage];
    return budget.left > 0 ? compare(former.text, passage.text, WORD, budget) : [former, passage];
  });
  return gathered(words);
}

/** Cuts what has not changed down to the words beside a change. */
export function abridged(passages: Passage[]): Passage[] {
  return passages.map(({ kind, text }, at) => {
    if (kind !== 'same' || text.length < 3 * CONTEXT) return { kind, text };
    const head = at === 0 ? '' : text.slice(0, CONTEXT).replace(/\s\S{0,20}$|\p{Cs}$/u, '');
    const tail = at === passages.length - 1 ? '' : text.slice(-CONTEXT).replace(/^\S{0,20}\s|^\p{Cs}/u, '');
    return { kind, text: `${head && `${head} `}…${head && tail && '\n\n…'}${tail && ` ${tail}`}` };
  });
}
