import { parseArgs } from 'node:util';
import { messageOf, UserError } from '../../base/errors.js';
import { VERSION } from '../../base/package.js';
import type { Command, Invocation } from './command.js';

const COMMANDS = new Map<string, { load(): Promise<{ command: Command }>; summary: string }>([
  ['serve', { load: () => import('./serve.js'), summary: 'Migrate the database, then serve the site (the default)' }],
  ['login', { load: () => import('./login.js'), summary: 'Print a link that signs you in once' }],
  ['doctor', { load: () => import('./doctor.js'), summary: 'Check the set-up and say what to change' }],
  ['migrate', { load: () => import('./migrate.js'), summary: 'Show, apply or undo database migrations' }],
  ['backup', { load: () => import('./backup.js'), summary: 'Save the database and media in one archive' }],
  ['restore', { load: () => import('./restore.js'), summary: 'Put a backup or snapshot back' }],
  ['import', { load: () => import('./import.js'), summary: 'Bring in posts from another platform or an export' }],
  ['export', { load: () => import('./export.js'), summary: 'Write all notes as Markdown files, with their media' }],
  ['connect', { load: () => import('./connect.js'), summary: 'Connect a Mastodon or Bluesky account, or list them' }],
  ['disconnect', { load: () => import('./disconnect.js'), summary: 'Forget a connected account' }],
  ['follow', { load: () => import('./follow.js'), summary: 'Follow feeds and accounts, or list them' }],
  ['unfollow', { load: () => import('./unfollow.js'), summary: 'Stop following feeds and accounts' }],
  ['rebuild', { load: () => import('./rebuild.js'), summary: 'Render all notes again from their source' }],
]);

function overview(): string {
  const rows = [...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(12)}${summary}`);
  return `Usage: starpunk [COMMAND]\n\n${rows.join('\n')}\n\nEach command has --help. "starpunk serve --help" lists the settings. --version prints the version.`;
}

function parse(name: string, command: Command, args: string[]): Invocation {
  try {
    const options = { ...command.options, help: { type: 'boolean', short: 'h' } } as const;
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { positionals, flags: values };
  } catch (error) {
    throw new UserError(`${messageOf(error).split('. ')[0]}. See "starpunk ${name} --help".`);
  }
}

function print(text: string): number {
  console.log(text);
  return 0;
}

/** Resolves to the exit code. */
export async function runCommandLine([name = 'serve', ...args]: string[]): Promise<number> {
  if (name === 'help' && args[0]) return runCommandLine([args[0], '--help']);
  if (['help', '--help', '-h'].includes(name)) return print(overview());
  if (['--version', '-v'].includes(name)) return print(VERSION);
  const entry = COMMANDS.get(name);
  if (!entry) throw new UserError(`There is no command "${name}". See "starpunk --help".`);

  const { command } = await entry.load();
  const invocation = parse(name, command, args);
  if (invocation.flags.help) return print(command.help);
  const [fewest, most] = command.arity ?? [0, 0];
  const count = invocation.positionals.length;
  if (count < fewest || count > most) {
    throw new UserError(`Too ${count < fewest ? 'few' : 'many'} arguments. ${command.help.split('\n')[0]}`);
  }
  return command.run(invocation);
}
