import { find } from './page/find.js';

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
const select = find('#timeZone', HTMLSelectElement);

if (zone && select.value === 'UTC' && !document.getElementById('problem')) {
  // Browsers and servers spell some zones differently, such as Kolkata and Calcutta.
  if (![...select.options].some(({ value }) => value === zone)) select.add(new Option(zone, zone));
  select.value = zone;
}
