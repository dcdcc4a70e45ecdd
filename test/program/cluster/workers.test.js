import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import test from 'node:test';
import { tempFolder } from '../../support/folders.js';
import { isListening, rawRequest, startHttpServer } from '../../support/net.js';
import { workersOf } from '../../support/processes.js';
import { runCommand, startProgram } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';

test('a dead worker is replaced, and one that dies again soon is replaced later', async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  const [victim, survivor] = workersOf(program);
  const deaths = () => program.logs().filter(({ event }) => event === 'worker_died');
  const replacement = (dead) => waitFor(() => workersOf(program).find((pid) => pid !== survivor && pid !== dead));
  process.kill(victim, 'SIGKILL');
  const second = await replacement(victim);
  process.kill(second, 'SIGKILL');
  const third = await replacement(second);
  await waitFor(() => deaths().length === 2);
  assert.deepEqual(
    deaths().map(({ worker, delay_ms }) => [worker, delay_ms]),
    [
      [victim, 100],
      [second, 200],
    ],
  );

  process.kill(survivor, 'SIGKILL');
  await waitFor(
    async () =>
      (await rawRequest(`${program.url}/health`, { signal: AbortSignal.timeout(5000) }).catch(() => {}))?.status ===
      200,
  );
  assert.ok(workersOf(program).includes(third));
});

for (const workers of ['1', '2']) {
  test(`SIGTERM lets a request finish and exits 0, with WORKERS=${workers}`, async (t) => {
    const program = await startProgram(t, { WORKERS: workers });
    const socket = connect(+program.env.PORT, '127.0.0.1').setEncoding('utf8');
    const body = 'source=a&target=b';
    const type = 'Content-Type: application/x-www-form-urlencoded';
    socket.write(
      `POST /webmention HTTP/1.1\r\nHost: a\r\n${type}\r\nContent-Length: ${body.length}\r\nExpect: 100-continue\r\n\r\n`,
    );
    assert.match((await once(socket, 'data'))[0], /100 Continue/);
    const answer = socket.toArray();

    const exited = program.stop();
    // Not a request: one that the primary takes just as the workers close gets no answer until it exits.
    await waitFor(async () => !(await isListening(+program.env.PORT)));
    socket.write(body);
    assert.match((await answer).join(''), /^HTTP\/1.1 400 /);
    assert.deepEqual([(await exited).code, (await exited).stderr, workersOf(program)], [0, '', []]);
  });

  test(`a crash of the top process has a code of its own, with WORKERS=${workers}`, async (t) => {
    const fault = "--import=data:text/javascript,process.on('SIGUSR2',()=>{throw(Error('Boom'))})";
    const program = await startProgram(t, { WORKERS: workers, NODE_OPTIONS: fault });
    program.child.kill('SIGUSR2');
    const { code, stderr } = await program.exited;
    assert.deepEqual([code, /Error: Boom/.test(stderr)], [70, true]);
    // Nobody waits for these workers, and a process closes its output a moment before it has ended.
    await waitFor(() => workersOf(program).length === 0);
  });

  test(`a port in use is one line, with WORKERS=${workers}`, async (t) => {
    const { port } = new URL(await startHttpServer(t, () => {}));
    const { code, stderr } = await runCommand(['serve'], { PORT: port, WORKERS: workers, DATA_DIR: tempFolder(t) });
    assert.deepEqual(
      [code, stderr],
      [1, `Cannot listen on 127.0.0.1:${port}: the port is already in use. Stop the other program, or set PORT.\n`],
    );
  });
}

test('workers do not outlive their primary', async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  assert.equal(workersOf(program).length, 2);
  program.child.kill('SIGKILL');
  await waitFor(() => workersOf(program).length === 0);
  await assert.rejects(rawRequest(program.url), { code: 'ECONNREFUSED' });
});
