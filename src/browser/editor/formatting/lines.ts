// Headings, quotes and lists: the marks at the start of a line.
import { type Change, isInCodeBlock, lineEnd, lineStart, type Selected } from './change.js';

/** `2024. What a year` and `007. Bond` are text. */
const KINDS = { heading: /^#{1,6} /, quote: /^> ?/, bullets: /^[-*+] (\[[ xX]\] )?/, numbers: /^[1-9]\d{0,2}[.)] / };
const OPENING = /^((?: *> )* *)([-*+] (?:\[[ xX]\] )?|[1-9]\d{0,2}[.)] |#{1,6} )?/;

/** What a line begins with: its quote marks and indentation, then the mark of an item or heading. */
export function openingOf(line: string): [margin: string, mark: string] {
  const [, margin = '', mark = ''] = OPENING.exec(line) ?? [];
  return [margin, mark];
}

/** Gives the selected lines a mark in place of the one that they have, or takes it off if all have it. */
export function toggleLines({ text, start, end }: Selected, kind: keyof typeof KINDS): Change {
  const from = lineStart(text, start);
  const to = lineEnd(text, end > start && text[end - 1] === '\n' ? end - 1 : end);
  const lines = text.slice(from, to).split('\n');
  const isSkipped = (line: string): boolean => kind !== 'quote' && lines.length > 1 && !line.trim();
  const has = (line: string): boolean => KINDS[kind].test(kind === 'quote' ? line : openingOf(line)[1]);
  const isOn = lines.every((line) => isSkipped(line) || has(line));
  let number = 0;
  const toggle = (line: string): string => {
    if (kind === 'quote') return isOn ? line.replace(KINDS.quote, '') : `> ${line}`;
    const [margin, mark] = openingOf(line);
    const wanted = { heading: '## ', bullets: '- ', numbers: `${++number}. ` }[kind];
    return margin + (isOn ? '' : wanted) + line.slice(margin.length + mark.length);
  };
  const insert = lines.map((line) => (isSkipped(line) ? line : toggle(line))).join('\n');
  const cursor = Math.max(from, end + insert.length - (to - from));
  return { from, to, insert, select: start === end ? [cursor, cursor] : [from, from + insert.length] };
}

const nextMark = (mark: string): string => mark.replace(/\d+/, (digits) => `${+digits + 1}`).replace(/\[.\]/, '[ ]');

/** Numbers show as they are typed, so the items below have to make room. Gives the lines up to the last that did. */
function renumbered(lines: string[], margin: string, taken: string): string[] {
  let mark = taken;
  let count = 0;
  const result: string[] = [];
  for (const line of lines) {
    if (line.startsWith(margin + mark)) {
      count = result.push(margin + nextMark(mark) + line.slice(margin.length + mark.length));
      mark = nextMark(mark);
    } else if (!line.trim() || line.startsWith(`${margin} `)) result.push(line);
    else break;
  }
  return result.slice(0, count);
}

/** What Enter does in a list or quote: another item, or the end of the list if this one is empty. */
export function continueList(selected: Selected): Change | undefined {
  const { text, start, end } = selected;
  const from = lineStart(text, start);
  const to = lineEnd(text, end);
  const [margin, mark] = openingOf(text.slice(from, start));
  if (!(margin + mark).trim() || KINDS.heading.test(mark) || isInCodeBlock(selected)) return undefined;
  if (/^([-*] *){3,}$/.test(text.slice(from, to))) return undefined;
  // With an empty line, or the next words would still belong to the last item.
  if (!text.slice(from + margin.length + mark.length, to).trim()) return { from, to, insert: from > 0 ? '\n' : '' };

  // Some write `1.` on every line.
  const isRepeated = from > 0 && text.startsWith(margin + mark, lineStart(text, from - 1));
  const next = KINDS.numbers.test(mark) && isRepeated ? mark : nextMark(mark);
  const insert = `\n${margin}${next}`;
  const isCounting = KINDS.numbers.test(mark) && !isRepeated;
  const below = text.slice(to + 1).split('\n');
  const moved = isCounting ? renumbered(below, margin, next) : [];
  if (moved.length === 0) return { from: start, to: end, insert };
  return {
    from: start,
    to: to + 1 + below.slice(0, moved.length).join('\n').length,
    insert: [insert + text.slice(end, to), ...moved].join('\n'),
    select: [start + insert.length, start + insert.length],
  };
}

/** What Space does after a mark that was typed from habit, where Enter had already put the same one. */
export function dropDoubledMark({ text, start, end }: Selected): Change | undefined {
  const from = lineStart(text, start);
  const mark = /^ *([-*+]|\d+[.)]) \1$/.exec(text.slice(from, start))?.[1];
  const isBelowItem = from > 0 && openingOf(text.slice(lineStart(text, from - 1), from))[1];
  return mark && isBelowItem ? { from: start - mark.length, to: end, insert: '' } : undefined;
}
