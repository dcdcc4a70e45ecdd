import { type Connection, tableExists } from '../../../base/db/open.js';

/** What only an owner makes. Strangers can leave rows in other tables of a site that has lost its database. */
const OWN_TABLES = ['notes', 'media', 'accounts'];

/** Such a site may have lost its database, and must not become the newest backup unless its owner asks. */
export function isEmptySite(connection: Connection): boolean {
  return !OWN_TABLES.some(
    (table) => tableExists(connection, table) && connection.prepare(`SELECT 1 FROM ${table}`).get(),
  );
}
