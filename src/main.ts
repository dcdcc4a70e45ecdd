#!/usr/bin/env node
import { runCommandLine } from './commands/command-line.js';
import { UserError } from './errors.js';

try {
  process.exitCode = await runCommandLine(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof UserError ? error.message : error);
  process.exitCode = 1;
}
