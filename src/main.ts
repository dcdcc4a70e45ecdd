#!/usr/bin/env node
import { UserError } from './base/errors.js';
import { runCommandLine } from './program/commands/command-line.js';

try {
  process.exitCode = await runCommandLine(process.argv.slice(2));
} catch (error) {
  console.error(error instanceof UserError ? error.message : error);
  process.exitCode = 1;
}
