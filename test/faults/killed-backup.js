// Makes one backup, and gives itself SIGKILL just before its Nth change to the disk: node killed-backup.js N
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { parseConfig } from '../../dist/base/config/config.js';
import { runBackup } from '../../dist/operations/backups/making/run.js';

let left = Number(process.argv[2]);
for (const [owner, names] of [
  [fs, ['mkdirSync', 'writeFileSync', 'write', 'fsyncSync', 'renameSync', 'rmSync', 'unlink', 'rmdir']],
  [fs.promises, ['rename', 'rm']],
]) {
  for (const name of names) {
    const original = owner[name];
    owner[name] = (...args) => (--left === 0 ? process.kill(process.pid, 'SIGKILL') : original(...args));
  }
}
syncBuiltinESMExports();
const { result, failure } = await runBackup(parseConfig(process.env), true);
if (result !== 'made') throw new Error(failure);
