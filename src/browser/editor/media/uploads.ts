import { takePoster } from '../../page/posters.js';
import { withFile } from '../../page/send.js';
import { announceInput, form } from '../form.js';
import { post, SignedOut, showTrouble } from '../request.js';
import { markupFor, replaceMarker } from './placing.js';
import { type Attachment, fillRow, list, part, showFailure } from './rows.js';

/** See src/pages/admin/media/tile.ts. */
type Tile = Omit<Attachment, 'alt'> & { lacksPoster: string; link?: string };

interface Upload {
  file: File;
  /** From 0 to 1. */
  share: number;
  stopping: AbortController;
}

const running = new Map<HTMLElement, Upload>();

/** Tells of `progress`, and of a `failure` or cancelling. */
export const uploads = new EventTarget();

/** How much of all that is on its way has been sent, from 0 to 1. Undefined when nothing is. */
export function shareSent(): number | undefined {
  const sum = (bytesOf: (upload: Upload) => number): number =>
    [...running.values()].reduce((total, upload) => total + bytesOf(upload), 0);
  return running.size > 0
    ? sum(({ file, share }) => file.size * share) / (sum(({ file }) => file.size) || 1)
    : undefined;
}

/** Once all is sent, the server still has to clean and scale it, for as long as that takes. */
export function showShare(state: HTMLElement, share: number): void {
  if (share < 1) part(state, 'progress').setAttribute('value', String(share));
  else part(state, 'progress').removeAttribute('value');
  part(state, '.share').textContent = share < 1 ? `${Math.floor(share * 100)}%` : 'Preparing';
}

async function send(row: HTMLElement, upload: Upload): Promise<void> {
  const { file, stopping } = upload;
  const onProgress = (share: number): void => {
    upload.share = share;
    showShare(row, share);
    uploads.dispatchEvent(new Event('progress'));
  };
  onProgress(0);
  const limit = Number(form.dataset.maxFileBytes);
  if (file.size > limit) throw new Error(`A file can have at most ${limit / 2 ** 20} MB.`);
  const tile = await post<Tile>('/media', withFile(file), { signal: stopping.signal, onProgress });
  await replaceMarker(row.dataset.marker, tile.link ?? markupFor(tile.url), tile.link !== undefined);
  if (tile.link) {
    running.delete(row);
    row.remove();
  } else fillRow(row, tile);
  // The file is safe from here on, though the page may be left before it has a poster.
  announceInput(list);
  if (tile.lacksPoster) await takePoster(part(row, '.thumb'), tile.lacksPoster, file);
}

function report(row: HTMLElement, { name }: File, error: Error): void {
  const reason = error.message.replace(`${name}: `, '');
  showFailure(row, reason);
  showTrouble(error instanceof SignedOut ? error : new Error(`${name} was not uploaded. ${reason}`));
}

/** The row shows the photo from the device meanwhile, so that it can be described. */
export async function upload(row: HTMLElement, file: File): Promise<void> {
  const job = { file, share: 0, stopping: new AbortController() };
  const local = URL.createObjectURL(file);
  const { style } = part(row, '.thumb');
  if (file.type.startsWith('image/')) style.backgroundImage = `url("${local}")`;
  running.set(row, job);
  row.ariaBusy = 'true';
  showFailure(row, '');
  try {
    await send(row, job);
  } catch (error) {
    if (!job.stopping.signal.aborted) report(row, file, error as Error);
    uploads.dispatchEvent(new Event('failure'));
  }
  running.delete(row);
  row.ariaBusy = null;
  style.backgroundImage = '';
  URL.revokeObjectURL(local);
  announceInput(list);
  uploads.dispatchEvent(new Event('progress'));
}

export function cancelRemoved(): void {
  for (const [row, { stopping }] of running) if (!row.isConnected) stopping.abort();
}
