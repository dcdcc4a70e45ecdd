// Keeps the line that is being written in sight, and the buttons within reach.
import { find } from '../../page/find.js';
import { content } from '../form.js';
import { placeOfCursor, updateMirror } from './mirror.js';

const CURSOR_MARGIN = 12;
/** Below a message at the head of the window. */
const HEADROOM = 80;

const desk = find('.desk', HTMLElement);
const strip = find('.strip', HTMLElement);

/** Makes a change to the page, and scrolls by as much as it moved the cursor. */
export function keepingPlace(change: () => void): void {
  const { top } = placeOfCursor();
  change();
  scrollBy(0, placeOfCursor().top - top);
}

/** A browser does not know that the buttons cover the last lines in the window. */
function revealCursor(): void {
  if (document.activeElement !== content) return;
  const { top, bottom } = placeOfCursor();
  // Further off, the owner has scrolled away, and the change was a script's.
  if (bottom < 0 || top > innerHeight) return;
  const hidden = bottom + CURSOR_MARGIN - strip.getBoundingClientRect().top;
  const isAtEnd = content.getBoundingClientRect().bottom <= strip.getBoundingClientRect().top + 1;
  if (top < CURSOR_MARGIN) scrollBy(0, top - HEADROOM);
  else if (hidden > 0 && !isAtEnd) scrollBy(0, hidden);
}

/** A phone's keyboard covers part of the window without making it smaller. */
function followKeyboard(): void {
  const view = visualViewport;
  const follow = (): void => {
    if (!view) return;
    const isZoomed = view.scale > 1.01;
    desk.style.setProperty('--covered-top', `${isZoomed ? 0 : view.offsetTop}px`);
    desk.style.setProperty('--covered', `${isZoomed ? 0 : Math.max(0, innerHeight - view.offsetTop - view.height)}px`);
  };
  view?.addEventListener('scroll', follow);
  view?.addEventListener('resize', () => {
    follow();
    if (view.scale <= 1.01) revealCursor();
  });
}

export function growWithText(): void {
  updateMirror();
  content.addEventListener('input', () => {
    updateMirror();
    // For good: a layout that came and went with one character would be restless.
    const isLong = content.value.length >= Number(content.dataset.longFrom);
    if (isLong && !desk.matches('.long')) keepingPlace(() => desk.classList.add('long'));
    // After the browser's own scrolling, and after a script has put the cursor where it belongs.
    requestAnimationFrame(revealCursor);
  });
  content.addEventListener('keyup', ({ key }) => key.startsWith('Arrow') && revealCursor());
  followKeyboard();
}
