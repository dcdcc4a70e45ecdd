// A placed file stays attached, and so keeps its row. The server shows it where the text names it, with the row's alt text.
import { content, control } from '../form.js';
import { typeOver } from '../text.js';
import { allRows, field, part } from './rows.js';

type Range = [start: number, end: number];

const isHtml = content.classList.contains('code');
let composing: Promise<unknown> | undefined;
content.addEventListener('compositionstart', () => {
  composing = new Promise((resolve) =>
    content.addEventListener('compositionend', () => setTimeout(resolve), { once: true }),
  );
});

export const markupFor = (url: string): string => (isHtml ? `<img src="${url}" alt="">` : `![](${url})`);

/** Keeps a file's place while it is sent. As a comment, it shows nowhere if Undo brings it back. */
export const newMarker = (): string => `<!-- uploading ${Math.random().toString(36).slice(2, 6)} -->`;

/** The image or marker that stands for a row in the text. */
export function placeOf(row: HTMLElement): RegExpExecArray | null {
  const url = field(row, 'url').value;
  const name = (url || row.dataset.marker)?.replace(/[^\w\s]/g, '\\$&');
  if (!name) return null;
  const images = `!\\[(?<alt>[^\\]\\n]*)\\]\\(${name}(?: "[^"\\n]*")?\\)|<img [^<>]*src="${name}"[^<>]*>`;
  return new RegExp(url ? images : name).exec(content.value);
}

/** An article's files go where the cursor is, and so does what is pasted or dropped inside any text. */
export function shouldPlace(isChosen: boolean): boolean {
  const { value, selectionEnd } = content;
  return control('name').value.trim() ? value.trim() !== '' : !isChosen && value.slice(selectionEnd).trim() !== '';
}

/** Types `blocks` as paragraphs of their own. */
export function placeAtCursor(blocks: string[]): void {
  const { value, selectionEnd: at } = content;
  const gap = (breaks: RegExp, text: string): string => '\n\n'.slice(breaks.exec(text)?.[0].length);
  const before = at > 0 ? gap(/\n{0,2}$/, value.slice(Math.max(0, at - 2), at)) : '';
  typeOver(content, at, at, before + blocks.join('\n\n') + gap(/^\n{0,2}/, value.slice(at)));
}

/** Changes the text undoably, while the owner keeps their cursor, field and place on the page. */
function replaceQuietly([start, end]: Range, text: string): void {
  const { activeElement } = document;
  const { scrollX, scrollY } = window;
  const shifted = (at: number): number => (at <= start ? at : Math.max(at, end) - end + start + text.length);
  const selection: Range = [shifted(content.selectionStart), shifted(content.selectionEnd)];
  // Or a phone would bring up its keyboard.
  if (activeElement === document.body) content.inputMode = 'none';
  typeOver(content, start, end, text);
  content.setSelectionRange(...selection);
  if (activeElement === document.body) content.blur();
  else (activeElement as HTMLElement).focus({ preventScroll: true });
  content.removeAttribute('inputmode');
  window.scrollTo(scrollX, scrollY);
}

/** Puts a file that has arrived where its marker is. A link with no marker goes to the end, as it has no row. */
export async function replaceMarker(marker: string | undefined, text: string, isLink: boolean): Promise<void> {
  // A word that a phone's keyboard or an input method is still making would be broken off.
  if (marker || isLink) await composing;
  const { value } = content;
  const at = marker ? value.indexOf(marker) : -1;
  if (marker && at >= 0) replaceQuietly([at, at + marker.length], text);
  else if (isLink) replaceQuietly([value.length, value.length], value.trim() ? `\n\n${text}` : text);
}

export function takeOutOfText(row: HTMLElement): void {
  const place = placeOf(row);
  if (!place) return;
  const { value } = content;
  const end = place.index + place[0].length;
  const isParagraph = /(^|\n)$/.test(value.slice(0, place.index)) && value.startsWith('\n\n', end);
  replaceQuietly([place.index, isParagraph ? end + 2 : end], '');
}

export function moveToCursor(row: HTMLElement): void {
  const url = field(row, 'url').value;
  if (!url) row.dataset.marker ||= newMarker();
  const text = placeOf(row)?.[0] ?? (url ? markupFor(url) : (row.dataset.marker ?? ''));
  takeOutOfText(row);
  placeAtCursor([text]);
}

/** Alt text that is written in the text wins, so then the row has no field for it. */
export function showPlaces(): void {
  for (const row of allRows()) {
    const place = placeOf(row);
    row.classList.toggle('placed', place !== null);
    field(row, 'alt').hidden = Boolean(place?.groups?.alt?.trim());
    part(row, '.alt-in-text').textContent = place?.groups?.alt?.trim() ?? '';
  }
}
