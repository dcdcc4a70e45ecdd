// An unseen copy of the text lies under the text area. It gives it its height, and tells where a character is.
import { find } from '../../page/find.js';
import { content } from '../form.js';

export const mirror = find('.mirror', HTMLElement);
const root = mirror.attachShadow({ mode: 'closed' });
/** A block for each line of the text, so that a key has only one of them laid out again. */
const blocks: { line: string; element: HTMLElement }[] = [];

function blockOf(line: string): (typeof blocks)[number] {
  // The last character holds an empty line open, and stands for the line's end.
  return { line, element: Object.assign(document.createElement('div'), { textContent: `${line}\u200b` }) };
}

export function updateMirror(): void {
  const lines = content.value.split('\n');
  const shared = Math.min(lines.length, blocks.length);
  let [head, tail] = [0, 0];
  while (head < shared && lines[head] === blocks[head]?.line) head++;
  while (head + tail < shared && lines.at(-1 - tail) === blocks.at(-1 - tail)?.line) tail++;
  const below = blocks.splice(blocks.length - tail);
  for (const { element } of blocks.splice(head)) element.remove();
  for (const block of lines.slice(head, lines.length - tail).map(blockOf)) {
    root.insertBefore(block.element, below[0]?.element ?? null);
    blocks.push(block);
  }
  for (const block of below) blocks.push(block);
}

/** In the window, like `getBoundingClientRect`. */
export function placeOfCharacter(offset: number): DOMRect {
  let at = offset;
  for (const { line, element } of blocks) {
    if (at <= line.length) {
      const range = new Range();
      range.setStart(element.firstChild as Text, at);
      range.setEnd(element.firstChild as Text, at + 1);
      return [...range.getClientRects()].at(-1) ?? element.getBoundingClientRect();
    }
    at -= line.length + 1;
  }
  return mirror.getBoundingClientRect();
}

export function placeOfCursor(): DOMRect {
  return placeOfCharacter(content.selectionDirection === 'backward' ? content.selectionStart : content.selectionEnd);
}
