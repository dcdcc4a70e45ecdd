// A process that has loaded the runner and starts it on a message, so that many can start at the same instant.
import { parseConfig } from '../../../dist/base/config/config.js';
import { migrateOnBoot } from '../../../dist/base/db/migrate/boot.js';
import { openDatabase } from '../../../dist/base/db/open.js';

const quiet = { debug() {}, info() {}, warn() {} };

process.on('message', async ({ env, uid }) => {
  try {
    if (uid) process.setuid(uid);
    const config = parseConfig(env);
    const { outcome } = await migrateOnBoot(config, quiet);
    const db = openDatabase(config.DATABASE_PATH);
    const { journal_mode } = db.get('PRAGMA journal_mode');
    db.close();
    process.send(`${outcome} ${journal_mode}`);
  } catch (error) {
    process.send(error.message);
  }
});
process.send('loaded');
