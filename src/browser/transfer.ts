// Shows how far an upload is. Without this script the form is sent as it stands.
import { find } from './page/find.js';
import { send } from './page/send.js';

const FAILED = 'The upload did not get through. Try again.';
const TOO_LARGE = 'This site, or the proxy in front of it, refuses so large a file. Use "starpunk import" instead.';
const form = document.querySelector<HTMLFormElement>('#upload');

form?.addEventListener('submit', async (event) => {
  event.preventDefault();
  const button = find('button', HTMLButtonElement, form);
  const bar = find('progress', HTMLProgressElement, form);
  const problem = find('[role=alert]', HTMLElement, form);
  const body = new FormData(form);
  const onProgress = (share: number): void => bar.setAttribute('value', String(share));
  [button.disabled, bar.hidden, problem.hidden] = [true, false, true];
  const reply = await send<object>(form.action, String(body.get('_csrf')), body, { onProgress }).catch(() => undefined);
  if (reply?.status === 200) return location.reload();
  problem.textContent = reply?.status === 413 ? TOO_LARGE : (reply?.answer.error ?? FAILED);
  [button.disabled, bar.hidden, problem.hidden] = [false, true, false];
});
