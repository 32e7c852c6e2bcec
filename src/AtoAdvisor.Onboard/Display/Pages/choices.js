// What the driver may choose on a network, where the service allows it. Without that, it sends no `cab` event.
import { say, timeOfDay } from './language.js';
import { byId } from './page.js';

let shown = '';

function button({ token, text }) {
  const element = document.createElement('button');
  element.textContent = text;
  element.onclick = () => fetch('cab', { method: 'POST', body: token }).catch(() => {});
  return element;
}

function tripText({ route, to, departure }, status) {
  const time = timeOfDay(Date.parse(departure), status?.utc_offset_min).slice(0, 'hh:mm'.length);
  return say('trip', { time, route: route ?? '', stop: to });
}

export function showChoices(cab, status) {
  const trips = (cab?.trips ?? []).map(trip => ({ token: trip.token, text: tripText(trip, status) }));
  const stop = cab?.request_stop;
  const choices = stop ? [...trips, { token: stop.token, text: say('skipStop', { stop: stop.name }) }] : trips;

  // A button that is made anew under a finger would lose the tap.
  if (JSON.stringify(choices) === shown) return;
  shown = JSON.stringify(choices);
  byId('choices').hidden = choices.length === 0;
  byId('which-trip').hidden = trips.length === 0;
  byId('choices').replaceChildren(byId('which-trip'), ...choices.map(button));
}
