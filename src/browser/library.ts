// The media library and a file's page. Without this script, their forms are sent as they stand.
import { find } from './page/find.js';
import { frameOf } from './page/frames.js';
import { warnOnLeaving } from './page/leaving.js';
import { sendPoster, showThumbnail, takeMissingPosters } from './page/posters.js';
import { send } from './page/send.js';

const problem = find('#problem', HTMLElement);

function showProblem(message: string): void {
  problem.textContent = message;
  problem.hidden = !message;
}

function uploadWithProgress(form: HTMLFormElement): void {
  const start = find('button', HTMLButtonElement, form);
  const state = find('.sending', HTMLElement, form);
  const bar = find('progress', HTMLProgressElement, state);
  let stopping: AbortController | undefined;
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    stopping = new AbortController();
    const { signal } = stopping;
    const body = new FormData(form);
    body.set('notice', '1');
    const onProgress = (share: number): void => bar.setAttribute('value', String(share));
    showProblem('');
    [start.disabled, state.hidden, bar.value] = [true, false, 0];
    const error = await send<object>(form.action, String(body.get('_csrf')), body, { signal, onProgress }).then(
      ({ answer }) => answer.error,
      ({ message }: Error) => message,
    );
    [start.disabled, state.hidden] = [false, true];
    if (!error) location.replace(form.action);
    else if (!signal.aborted) showProblem(error);
  });
  find('button', HTMLElement, state).addEventListener('click', () => stopping?.abort());
  warnOnLeaving(() => start.disabled);
}

function offerFrame(video: HTMLVideoElement): void {
  const button = find('#use-frame', HTMLButtonElement);
  button.hidden = false;
  button.addEventListener('click', async () => {
    try {
      const frame = await frameOf(video);
      if (!frame) throw new Error('The player shows no picture. Play the video and pause it, or choose a picture.');
      showThumbnail(find('.poster .thumb', HTMLElement), await sendPoster(video.getAttribute('src') ?? '', frame));
      showProblem('');
    } catch (error) {
      showProblem((error as Error).message);
      problem.scrollIntoView({ block: 'nearest' });
    }
  });
}

document.querySelectorAll<HTMLFormElement>('.upload').forEach(uploadWithProgress);
document.querySelectorAll('video').forEach(offerFrame);
takeMissingPosters();
