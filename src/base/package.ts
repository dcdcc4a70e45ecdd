import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** For CommonJS packages that are needed at the start: `import` would first scan their source for export names. */
export const requirePackage: NodeJS.Require = createRequire(import.meta.url);

/** The path of something that ships with the program, wherever it is installed. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
