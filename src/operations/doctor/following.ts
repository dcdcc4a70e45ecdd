import { existsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import type { Db } from '../../base/db/db.js';
import { tableExists } from '../../base/db/open.js';
import { Urls } from '../../base/http/urls.js';
import { commandLog } from '../../base/log.js';
import { counted } from '../../base/quantities.js';
import { Stopwatch } from '../../base/stopwatch.js';
import { cleanLine } from '../../base/text.js';
import { nameOfSource, type Source } from '../../core/following/source.js';
import { listSources } from '../../core/following/store.js';
import { closeCache } from '../../core/reader/cache/cache.js';
import { feedHealth } from '../../protocols/feeds/refreshing/health.js';
import { inspectSettings } from '../backups/store/inspection.js';
import { type Finding, ok, warning } from './finding.js';

const NAMED = 3;

function named(sources: Source[], noun: string): string[] {
  const names = sources.slice(0, NAMED).map((source) => cleanLine(nameOfSource(source), 40));
  const more = sources.length > NAMED ? ' and others' : '';
  return sources.length > 0 ? [`${counted(sources.length, noun)} (${names.join(', ')}${more})`] : [];
}

function deadAmong(config: Config, db: Db, sources: Source[]): Source[] {
  const context = { config, db, urls: new Urls(config.BASE_URL), log: commandLog(config), stopwatch: new Stopwatch() };
  try {
    const health = feedHealth(context);
    return sources.filter(({ id }) => health.get(id)?.isDead);
  } finally {
    closeCache(context);
  }
}

function checkSources(config: Config, db: Db): Finding[] {
  const sources = tableExists(db.connection, 'sources') ? listSources(db) : [];
  if (sources.length === 0) return [];
  const refused = sources.filter(({ state }) => state === 'refused');
  const faults = [...named(deadAmong(config, db, sources), 'dead feed'), ...named(refused, 'refusal')];
  if (faults.length === 0)
    return [
      ok('following', `You follow ${counted(sources.length, 'source')}. No feed is dead, and nobody has refused.`),
    ];
  const fix = 'They stand first on /admin/following, each with what to do.';
  return [warning('following', `You miss posts because of ${faults.join(' and ')}.`, fix)];
}

/** It fetches nothing. With nobody followed, there is no finding. */
export function checkFollowing(config: Config): Finding[] {
  return existsSync(config.DATABASE_PATH) ? inspectSettings(config, ({ db }) => checkSources(config, db)) : [];
}
