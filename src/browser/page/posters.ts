import { find } from './find.js';
import { earlyFrameOf } from './frames.js';
import { send, withFile } from './send.js';

/** Fills a `.thumb` of views/admin/thumb.eta. */
export function showThumbnail(thumb: Element, src: string | undefined): void {
  thumb.replaceChildren(...(src ? [Object.assign(new Image(), { src, alt: '' })] : []));
}

/** Makes a frame the poster of the video at `path`, such as `/media/NAME`. Resolves to the poster's own path. */
export async function sendPoster(path: string, frame: Blob): Promise<string> {
  const route = `${path.replace(/\/media\/[^/]*$/, '/admin$&')}/poster`;
  const token = find('[name="_csrf"]', HTMLInputElement).value;
  const { answer } = await send<{ thumbnail: string }>(route, token, withFile(frame));
  if (answer.error) throw new Error(answer.error);
  return answer.thumbnail;
}

/** Gives a video its first poster. It does without one if this fails, and the next visit tries again. */
export async function takePoster(thumb: Element, path: string, file?: Blob): Promise<void> {
  const frame = await earlyFrameOf(file ?? path).catch(() => undefined);
  if (frame) showThumbnail(thumb, await sendPoster(path, frame).catch(() => undefined));
}

/** For the page's videos that came from an app or an import. One at a time, as each loads a part of its file. */
export async function takeMissingPosters(): Promise<void> {
  for (const thumb of document.querySelectorAll<HTMLElement>('[data-lacks-poster]'))
    await takePoster(thumb, thumb.dataset.lacksPoster ?? '');
}
