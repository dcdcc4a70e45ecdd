// Fails on an import that runs up a tier, and on folders that import each other.
import { cruise, format } from 'dependency-cruiser';

/** From the top down. docs/reference/architecture.md says what each is for. */
const TIERS = ['program', 'pages', 'operations', 'protocols', 'core', 'base'];

const ruleSet = {
  forbidden: [
    ...TIERS.map((tier, at) => ({
      name: `${tier}-imports-upwards`,
      severity: 'error',
      from: { path: `^src/${tier}/` },
      to: { path: '^src/', pathNot: `^src/(${TIERS.slice(at).join('|')})/` },
    })),
    {
      name: 'browser-imports-server',
      severity: 'error',
      from: { path: '^src/browser/' },
      to: { path: '^src/', pathNot: '^src/browser/' },
    },
    {
      name: 'folders-import-each-other',
      severity: 'error',
      scope: 'folder',
      from: { path: '^src/' },
      to: { circular: true },
    },
    // A checker that cannot follow the imports would pass anything.
    { name: 'unresolved', severity: 'error', from: {}, to: { couldNotResolve: true, path: '^\\.' } },
  ],
};

/** The two files or folders, side by side in one folder, that an import runs between. */
function siblings(from, to) {
  const paths = [from.split('/'), to.split('/')];
  const depth = paths[0].findIndex((name, at) => name !== paths[1][at]);
  return paths.map((path) => path.slice(0, depth + 1).join('/'));
}

/** The rule for folders misses a pair whose imports end in subfolders. */
function mutualImports(modules) {
  const examples = new Map();
  for (const { source, dependencies } of modules) {
    for (const { resolved } of dependencies.filter(({ resolved }) => resolved.startsWith('src/'))) {
      const pair = siblings(source, resolved);
      if (!pair.some((path) => path.endsWith('.ts'))) examples.set(pair.join(' '), `${source} → ${resolved}`);
    }
  }
  return [...examples].filter(([pair]) => examples.has(pair.split(' ').reverse().join(' '))).map(([, line]) => line);
}

const { output: graph } = await cruise(['src'], { ruleSet, validate: true, parser: 'swc', exclude: 'node_modules' });
const { output, exitCode } = await format(graph, { outputType: 'err' });
const mutual = mutualImports(graph.modules);
for (const line of mutual) console.error(`  error folders-import-each-other: ${line}`);
if (exitCode || mutual.length === 0) console.log(output);
process.exitCode = exitCode || mutual.length ? 1 : 0;
