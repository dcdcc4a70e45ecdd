import { join } from 'node:path';
import { type Config, loadConfig } from '../../base/config/config.js';
import { migrateOnBoot, OUTCOMES } from '../../base/db/migrate/boot.js';
import { migrateDown, resetLedger } from '../../base/db/migrate/by-hand.js';
import { createMigration } from '../../base/db/migrate/create.js';
import { migrationStatus } from '../../base/db/migrate/status.js';
import { statusText } from '../../base/db/migrate/status-text.js';
import { UserError } from '../../base/errors.js';
import { commandLog, type Log } from '../../base/log.js';
import { publicJson } from '../../base/public-json.js';
import type { Command, Invocation } from './command.js';

interface Action {
  /** The one option that it takes. */
  flag?: string;
  takesName?: boolean;
  run(config: Config, log: Log, invocation: Invocation): Promise<number>;
}

const ACTIONS: Record<string, Action> = {
  status: {
    flag: 'json',
    async run(config, _log, { flags }) {
      const status = await migrationStatus(config);
      console.log(flags.json ? publicJson(status) : statusText(status));
      return status.state === 'refused' ? 1 : 0;
    },
  },
  up: {
    async run(config, log) {
      const { outcome, migrations } = await migrateOnBoot(config, log);
      console.log([`${OUTCOMES[outcome]}.`, ...migrations.map((name) => `  applied  ${name}`)].join('\n'));
      return 0;
    },
  },
  down: {
    flag: 'to',
    async run(config, log, { flags: { to } }) {
      if (to !== undefined && !/^\d{1,9}$/.test(String(to)))
        throw new UserError('--to takes the number of a migration.');
      const { migrations, snapshot } = await migrateDown(config, log, to === undefined ? to : Number(to));
      const them = migrations.length === 1 ? 'it' : 'them';
      console.log(
        `Undid ${migrations.join(', ')}. Starting this version of StarPunk applies ${them} again, without the data that went with ${them}.`,
      );
      console.log(`The database as it was is saved in ${join(config.backupsDir, snapshot)}`);
      return 0;
    },
  },
  new: {
    flag: 'script',
    takesName: true,
    async run(config, _log, { positionals, flags }) {
      console.log(await createMigration(config, positionals[1] ?? '', flags.script ? 'mjs' : 'sql'));
      return 0;
    },
  },
  reset: {
    flag: 'yes',
    async run(config, log, { flags }) {
      if (!flags.yes) throw new UserError('This clears the record of applied migrations. Add --yes to go ahead.');
      const { snapshot } = await resetLedger(config, log);
      console.log('Cleared the record of migrations. The next start recognises the database by its schema.');
      console.log(`The database as it was is saved in ${join(config.backupsDir, snapshot)}`);
      return 0;
    },
  },
};

export const command: Command = {
  help: `Usage: starpunk migrate status [--json] | up | down [--to N] | new NAME [--script] | reset --yes

The server migrates by itself when it starts. By hand:

  status  Show what is applied and pending, and every past change. Fails if a start would be refused.
  up      Apply everything that is pending.
  down    Undo the last migration, or all after number N, after saving a snapshot. What only they
          stored is dropped. Stop the server first.
  new     Write the next migration file: SQL, or with --script JavaScript. Refused while one is pending.
  reset   Clear the record of applied migrations. No table or note is touched.`,
  options: { json: { type: 'boolean' }, to: { type: 'string' }, script: { type: 'boolean' }, yes: { type: 'boolean' } },
  arity: [1, 2],

  async run(invocation) {
    const [name = '', title] = invocation.positionals;
    const mistake = (text: string): UserError => new UserError(`${text} See "starpunk migrate --help".`);
    const action = Object.hasOwn(ACTIONS, name) ? ACTIONS[name] : undefined;
    if (!action) throw mistake(`There is no "migrate ${name}".`);
    if (action.takesName && title === undefined) throw mistake(`"migrate ${name}" needs a NAME.`);
    if (!action.takesName && title !== undefined) throw mistake(`"migrate ${name}" takes no argument.`);
    const stray = Object.keys(invocation.flags).find((flag) => flag !== action.flag);
    if (stray) throw mistake(`"migrate ${name}" has no option --${stray}.`);

    const config = loadConfig();
    return action.run(config, commandLog(config), invocation);
  },
};
