// Bold, italics and code: the marks on both sides of some words.
import { type Change, lineEnd, lineStart, type Selected, trimmed } from './change.js';
import { openingOf } from './lines.js';

type Mark = '*' | '**' | '`';

/** The word that the cursor stands in. At its edge, the owner is about to type another. */
function wordAround(selected: Selected): Selected {
  const { text, start, end } = selected;
  if (start < end || !Intl.Segmenter) return selected;
  const from = lineStart(text, start);
  const line = text.slice(from, lineEnd(text, start));
  const word = new Intl.Segmenter(undefined, { granularity: 'word' }).segment(line).containing(start - from);
  if (!word?.isWordLike || from + word.index === start) return selected;
  return { text, start: from + word.index, end: from + word.index + word.segment.length };
}

/** How often the mark's sign stands at `at`, and on from there in a direction. */
function run(text: string, mark: Mark, at: number, step: 1 | -1): number {
  let count = 0;
  while (text[at + count * step] === mark[0]) count++;
  return count;
}

/** Two stars are bold, and three are bold and italic. */
const includes = (signs: number, mark: Mark): boolean => (mark === '**' ? signs >= 2 : signs % 2 === 1);

function toggleInLine({ text, start, end }: Selected, mark: Mark): Change {
  // Marks that were selected with the words count as being around them.
  const inside = Math.min(run(text, mark, start, 1), run(text, mark, end - 1, -1), (end - start) >> 1);
  const skipped = text.slice(start + inside, end - inside).includes(mark) ? 0 : inside;
  const [from, to] = [start + skipped, end - skipped];
  const words = text.slice(from, to);
  const { length } = mark;
  if (includes(Math.min(run(text, mark, from - 1, -1), run(text, mark, to, 1)), mark)) {
    return { from: from - length, to: to + length, insert: words, select: [from - length, to - length] };
  }
  // Pressed again after the words were typed.
  if (!words && /\S/.test(text[from - 1] ?? '') && includes(run(text, mark, to, 1), mark)) {
    return { from, to, insert: '', select: [to + length, to + length] };
  }
  return { from, to, insert: mark + words + mark, select: [from + length, to + length] };
}

/** A mark cannot span paragraphs or items, so each line gets its own. */
function toggleInEachLine({ text, start, end }: Selected, mark: Mark): Change {
  const toggle = (line: string): string => {
    const words = trimmed({ text: line, start: openingOf(line).join('').length, end: line.length });
    if (words.start === words.end) return line;
    const { from, to, insert } = toggleInLine(words, mark);
    return line.slice(0, from) + insert + line.slice(to);
  };
  const insert = text.slice(start, end).split('\n').map(toggle).join('\n');
  return { from: start, to: end, insert, select: [start, start + insert.length] };
}

function toggleCodeBlock({ text, start, end }: Selected): Change {
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const lines = text.slice(from, to);
  const insert = /^```.*\n([\s\S]*)\n```$/.exec(lines)?.[1] ?? `\`\`\`\n${lines}\n\`\`\``;
  return { from, to, insert, select: [from, from + insert.length] };
}

export function toggleMark(selected: Selected, mark: Mark): Change {
  const words = wordAround(trimmed(selected));
  const { text, start, end } = words;
  const isOneLine = !text.slice(start, end).includes('\n');
  if (!isOneLine) return mark === '`' ? toggleCodeBlock(words) : toggleInEachLine(words, mark);
  // A triple click also takes the mark of an item or heading.
  const from = lineStart(text, start);
  const first = from + openingOf(text.slice(from, end)).join('').length;
  return toggleInLine({ text, start: Math.max(start, first), end }, mark);
}
