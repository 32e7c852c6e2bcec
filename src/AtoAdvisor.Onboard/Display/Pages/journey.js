// The header: where the train is, and how it keeps its times.
import { decimal, lasting, say, timeOfDay } from './language.js';
import { setText } from './page.js';

// The service calls no smaller delay late.
const PUNCTUAL_S = 5;

export function offTime(lateS) {
  return say(lateS > 0 ? 'late' : 'early', { time: lasting(Math.round(Math.abs(lateS))) });
}

function timekeeping({ stop, departure }) {
  if (!stop) return '';
  const hasLateDeparture = departure?.late_s > PUNCTUAL_S;
  if (hasLateDeparture && !departure.has_left) return offTime(departure.late_s);
  if (Math.abs(stop.delay_s) > PUNCTUAL_S) return offTime(stop.delay_s);
  return hasLateDeparture ? say('leftLate', { time: lasting(Math.round(departure.late_s)) }) : say('onTime');
}

function recovery({ on_time_at: stop }) {
  if (stop === undefined) return say('running');
  return stop === null ? say('lateToEnd') : say('onTimeAt', { stop });
}

export function showJourney(advice, status, unit) {
  const { stop, departure, at, energy, time } = advice ?? {};
  const platform = departure && !departure.has_left ? departure : null;
  const here = platform?.stop ?? at;
  const due = (platform ?? stop)?.due;
  setText('stop-label', say(here ? 'at' : 'nextStop'));
  setText('stop', here ?? stop?.name ?? '');
  setText('distance-label', say(here ? 'nextStop' : 'distance'));
  setText('distance', stop ? unit.far(Math.max(stop.in_m, 0)) : '');
  setText('due-label', say(platform ? 'departs' : 'due'));
  setText('due', due ? timeOfDay(Date.parse(due) + 500, status?.utc_offset_min) : '');
  setText('recovery', recovery(advice ?? {}));
  setText('delay', timekeeping(advice ?? {}));
  setText('clock', time ? timeOfDay(Date.parse(time), status?.utc_offset_min) : '');

  const used = energy?.used_kwh == null ? '–' : decimal(energy.used_kwh);
  setText('energy', energy ? say('energy', { used, planned: decimal(energy.planned_kwh) }) : '');
}
