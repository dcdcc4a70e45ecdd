import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { HttpError } from '../../base/http/errors.js';
import { launch } from './launch.js';

/** The backup at `path` as an archive. Damage that shows only later breaks the stream, so that the download fails. */
export async function openArchive(path: string): Promise<Readable> {
  const child = launch({ task: 'archive', path });
  const output = new PassThrough().on('close', () => child.kill('SIGKILL'));
  let report: { failure?: string } = { failure: 'its process was ended' };
  child.once('message', (message: typeof report) => {
    report = message;
  });
  child.on('error', (error) => output.destroy(error));
  child.on('close', () => {
    if (report.failure === undefined) output.end();
    else output.destroy(new HttpError(409, `This backup cannot be downloaded: ${report.failure}.`));
  });
  child.stdout?.pipe(output, { end: false });
  await once(output, 'readable');
  return output;
}
