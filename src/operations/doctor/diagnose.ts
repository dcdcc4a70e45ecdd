import { loadConfig, type Settings } from '../../base/config/config.js';
import { UserError } from '../../base/errors.js';
import { Urls } from '../../base/http/urls.js';
import { checkFeatures } from './features.js';
import { completed, type Finding, failure, hasFailure } from './finding.js';
import { inspectDatabase, readSettings } from './inspection.js';
import { checkPosting } from './posting.js';
import { checkSettings } from './settings.js';
import { checkStorage } from './storage.js';

/** The whole chain, from outside the server: it may be running, stopped, or unable to start. */
export async function diagnose(token: string | undefined): Promise<Finding[]> {
  let config: Settings;
  try {
    config = readSettings(loadConfig());
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return completed(error.message.split('\n').map((problem) => failure('settings', problem)));
  }
  const storage = await checkStorage(config);
  const { damage, cached } = hasFailure(storage) ? {} : inspectDatabase(config);
  const site = { config, urls: new Urls(config.BASE_URL) };
  return completed([
    ...checkSettings(config),
    ...(damage ? [...storage.filter(({ check }) => check !== 'database'), damage] : storage),
    ...(await checkPosting(site, { token, cached })),
    ...(hasFailure(storage) || damage ? [] : await checkFeatures(site, true)),
  ]);
}
