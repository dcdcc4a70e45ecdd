import { publicJson } from '../../base/public-json.js';
import { hasFailure } from '../../operations/doctor/finding.js';
import { formatReport } from '../../operations/doctor/report.js';
import { readToken } from '../../operations/doctor/token-input.js';
import type { Command } from './command.js';

export const command: Command = {
  help: `Usage: starpunk doctor [--json] [--token]

Checks the settings, the data folder, the database, your profile page and your IndieAuth provider, and says what
to change. It changes nothing itself. It exits with 1 if a check fails; a warning is not a failure.

  --json   Print the findings as JSON
  --token  Also try an app's token: ask for it, or wait for it on standard input.
           One that is piped in at once is tried without this option`,
  options: { json: { type: 'boolean' }, token: { type: 'boolean' } },

  async run({ flags }) {
    const token = await readToken(flags.token === true);
    const { diagnose } = await import('../../operations/doctor/diagnose.js');
    const findings = await diagnose(token);
    const ok = !hasFailure(findings);
    console.log(flags.json ? publicJson({ ok, findings }) : formatReport(findings));
    return ok ? 0 : 1;
  },
};
