// The stand-in store in a process of its own, which gives way to the site: a real one is on another machine.
import { existsSync, writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { startStore } from '../support/s3.js';

const AUTOGROUP = '/proc/self/autogroup';

setPriority(19);
// Linux may share the processors out by session first, and this process has one of its own.
if (existsSync(AUTOGROUP)) writeFileSync(AUTOGROUP, '19');
const store = await startStore({ after() {} }, { pageSize: 1000 });
process.on('disconnect', () => process.exit());
// Tells what was written since it was last asked.
process.on('message', () => {
  process.send(store.sent(/^PUT/).map(({ line, body }) => ({ line, size: body.length })));
  store.requests.length = 0;
});
process.send(store.env);
