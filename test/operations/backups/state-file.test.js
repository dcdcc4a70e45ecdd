import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { StateFile } from '../../../dist/operations/backups/state-file.js';
import { tempFolder } from '../../support/folders.js';

test('a state that cannot be written is known to every copy of the settings, and to no other site', (t) => {
  const [file, DATA_DIR] = [new StateFile('state.json'), tempFolder(t)];
  mkdirSync(join(DATA_DIR, 'state.json.new'));
  file.save({ DATA_DIR }, { failure: 'No room' });
  assert.deepEqual(file.read({ DATA_DIR }), { failure: 'No room' });
  assert.equal(file.read({ DATA_DIR: tempFolder(t) }), undefined);
});
