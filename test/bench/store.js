// The stand-in store in a process of its own, which gives way to the site: a real one is on another machine.
import { setPriority } from 'node:os';
import { startStore } from '../support/s3.js';

setPriority(19);
const store = await startStore({ after() {} }, { pageSize: 1000 });
process.on('disconnect', () => process.exit());
// Tells what was written since it was last asked.
process.on('message', () => {
  process.send(store.sent(/^PUT/).map(({ line, body }) => ({ line, size: body.length })));
  store.requests.length = 0;
});
process.send(store.env);
