import { find } from '../../page/find.js';
import { takeMissingPosters } from '../../page/posters.js';
import { announceInput, content, form } from '../form.js';
import { clearTrouble } from '../request.js';
import { followText, move, showMoves } from './order.js';
import { moveToCursor, newMarker, placeAtCursor, shouldPlace, showPlaces, takeOutOfText } from './placing.js';
import { addRow, growAltFields, list } from './rows.js';
import { cancelRemoved, upload } from './uploads.js';

const attach = find('#attach', HTMLButtonElement);
const picker = find('[name="file"]', HTMLInputElement, form);
/** Kept for another try. */
const fileOf = new WeakMap<HTMLElement, File>();
/** A row whose file was lost with an earlier page, while the picker is open for it. */
let refilled: HTMLElement | undefined;

function start(row: HTMLElement, file: File): void {
  clearTrouble();
  fileOf.set(row, file);
  row.dataset.filename = file.name;
  upload(row, file);
}

function take(files: File[], isChosen = false): void {
  const markers = shouldPlace(isChosen) ? files.map(newMarker) : [];
  if (markers.length > 0) placeAtCursor(markers);
  for (const [at, file] of files.entries()) {
    const kind = /^(video|audio)/.exec(file.type)?.[0] ?? 'photo';
    start(addRow({ kind, url: '', alt: '', marker: markers[at] }), file);
  }
  followText();
  announceInput(list);
}

function pick(row?: HTMLElement): void {
  refilled = row;
  picker.click();
}

/** By a button's `data-do`. */
const ACTIONS: Record<string, (row: HTMLElement) => void> = {
  earlier: (row) => move(row, -1),
  later: (row) => move(row, 1),
  place: moveToCursor,
  retry(row) {
    const file = fileOf.get(row);
    if (file) start(row, file);
    else pick(row);
  },
  remove(row) {
    takeOutOfText(row);
    row.remove();
    clearTrouble();
    attach.focus({ preventScroll: true });
  },
};

function acceptPasteAndDrop(): void {
  form.addEventListener('paste', (event) => {
    if (!event.clipboardData) return;
    const { files, types } = event.clipboardData;
    // Office programs put a picture of the copied text beside the text.
    if (files.length === 0 || (types.includes('text/html') && types.includes('text/plain'))) return;
    event.preventDefault();
    take([...files]);
  });
  // On the whole page, because a file that misses the form would replace the page.
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      form.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') take([...event.dataTransfer.files]);
    });
  }
}

/** Uploads what is chosen, pasted or dropped at once, so that it can be described while the note is written. */
export function acceptMedia(): void {
  attach.addEventListener('click', () => pick());
  picker.addEventListener('change', () => {
    const files = [...(picker.files ?? [])];
    const again = refilled?.isConnected && files.shift();
    if (refilled && again) start(refilled, again);
    refilled = undefined;
    take(files, true);
    picker.value = '';
  });
  acceptPasteAndDrop();
  list.addEventListener('click', ({ target }) => {
    const button = (target as Element).closest<HTMLElement>('[data-do]');
    const row = button?.closest('li');
    if (!row) return;
    ACTIONS[button?.dataset.do ?? '']?.(row);
    announceInput(list);
  });
  content.addEventListener('input', ({ isTrusted }) => {
    // Not on opening a note, which would then count as changed.
    if (isTrusted) followText();
  });
  form.addEventListener('input', () => {
    cancelRemoved();
    showPlaces();
    showMoves();
    growAltFields();
  });
  // The fields for ordering without script would undo what the buttons do.
  for (const position of list.querySelectorAll('[name="media_position"]')) position.remove();
  takeMissingPosters();
}
