// Scrolls the preview beside the text, so that both show the same passage at the height of the cursor.
import { content } from '../form.js';
import { mirror, placeOfCharacter, placeOfCursor } from './mirror.js';

/** How far down one passage is in the text, and in the preview. */
type Landmark = [inText: number, inPreview: number];

const OPENING_LENGTH = 30;
/** Fewer characters would be found in the wrong place. */
const MIN_OPENING_LENGTH = 4;

/** The first words of each block are looked up in the text, where they stand with no markup between them. */
function findLandmarks(pane: HTMLElement): Landmark[] {
  const { value } = content;
  const textTop = mirror.getBoundingClientRect().top;
  const paneTop = pane.getBoundingClientRect().top - pane.scrollTop;
  const landmarks: Landmark[] = [[0, 0]];
  let searched = 0;
  for (const block of pane.querySelectorAll('.e-content > *')) {
    const opening = block.textContent.trim().slice(0, OPENING_LENGTH).split('\n')[0] ?? '';
    const at = opening.length < MIN_OPENING_LENGTH ? -1 : value.indexOf(opening, searched);
    if (at < 0 || block.getClientRects().length === 0) continue;
    searched = at + opening.length;
    landmarks.push([placeOfCharacter(at).top - textTop, block.getBoundingClientRect().top - paneTop]);
  }
  const end = (pane.querySelector('.e-content') ?? pane).getBoundingClientRect().bottom;
  return [...landmarks, [mirror.offsetHeight, end - paneTop]];
}

function inPreview(landmarks: Landmark[], inText: number): number {
  const [textAbove, above] = landmarks.findLast(([top]) => top <= inText) ?? [0, 0];
  const [textBelow, below] = landmarks.find(([top]) => top > inText) ?? [inText + 1, above];
  return above + ((below - above) * (inText - textAbove)) / (textBelow - textAbove);
}

export function scrollWithText(pane: HTMLElement, entry: HTMLElement): void {
  let landmarks: Landmark[] | undefined;
  const follow = (): void => {
    if (pane.scrollHeight <= pane.clientHeight) return;
    landmarks ??= findLandmarks(pane);
    const { top, bottom } = pane.getBoundingClientRect();
    const height = Math.min(Math.max(placeOfCursor().top, top), bottom, innerHeight);
    pane.scrollTop = inPreview(landmarks, height - mirror.getBoundingClientRect().top) - (height - top);
  };
  new ResizeObserver(() => {
    landmarks = undefined;
    follow();
  }).observe(entry);
  window.addEventListener('scroll', follow);
  content.addEventListener('input', follow);
}
