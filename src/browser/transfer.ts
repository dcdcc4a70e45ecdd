// Shows how far an upload is. Without this script the form is sent as it stands.
import { find } from './page/find.js';

const form = document.querySelector<HTMLFormElement>('#upload');

function reasonOf({ status, response }: XMLHttpRequest): string {
  if (response?.error) return response.error;
  if (status === 413) return 'The proxy in front of this site refuses so large a file. Use "starpunk import" instead.';
  return 'The upload did not get through. Try again.';
}

form?.addEventListener('submit', (event) => {
  event.preventDefault();
  const button = find('button', HTMLButtonElement, form);
  const bar = find('progress', HTMLProgressElement, form);
  const problem = find('[role=alert]', HTMLElement, form);
  const request = new XMLHttpRequest();
  request.upload.addEventListener('progress', ({ loaded, total }) => {
    if (total > 0) bar.value = loaded / total;
  });
  request.addEventListener('loadend', () => {
    if (request.status === 200) return location.reload();
    problem.textContent = reasonOf(request);
    [button.disabled, bar.hidden, problem.hidden] = [false, true, false];
  });
  request.open('POST', form.action);
  request.setRequestHeader('Accept', 'application/json');
  request.responseType = 'json';
  request.send(new FormData(form));
  [button.disabled, bar.hidden, problem.hidden] = [true, false, true];
});
