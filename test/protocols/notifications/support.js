import { recordResponse } from '../../../dist/core/responses/from-accounts.js';
import { recordMessage } from '../../../dist/core/responses/private-messages.js';
import { textOf } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { response } from '../../support/responses.js';
import { startSite } from '../../support/site.js';

/** A site with a note, to which `receive` adds responses and `whisper` a private message. */
export async function siteWithNote(t, settings) {
  const site = await startSite(t, settings);
  const { db } = site.context;
  const note = await site.publish('On reeds');
  return {
    ...site,
    db,
    note,
    owner: await signIn(site),
    receive: (...all) => db.write(() => all.map((each) => recordResponse(db, note.id, each))),
    whisper: (name, words) => db.write(() => recordMessage(db, null, response(name, 'reply', words))),
    jobs: () => db.all("SELECT * FROM jobs WHERE kind = 'notify' ORDER BY key"),
  };
}

/** What the owner is told after pressing a button: on the page that it leads to, or on the refused form. */
export async function outcomeOf(owner, route, form) {
  const answer = await owner.post(route, form);
  const page = await (answer.status === 303 ? await owner.follow(answer) : answer).text();
  return textOf(page, '.notice[role=status], #problem');
}
