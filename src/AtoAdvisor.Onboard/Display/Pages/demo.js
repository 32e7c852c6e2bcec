// The controls and the result of `ato demo`. A service on a train sends no `demo` event, and takes no request.
import { offTime } from './journey.js';
import { decimal, say } from './language.js';
import { byId, fillTable, setText } from './page.js';

const KEYS = { ArrowDown: 'brake', ArrowLeft: 'coast', ArrowRight: 'cruise', ArrowUp: 'power' };
const LEAST_OFF_S = 0.5;
let isDriven = false;
let sent = Promise.resolve();

// One at a time, so that the last key pressed is the one that counts. A demo that has ended answers no more.
function ask(request) {
  const options = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(request) };
  sent = sent.then(() => fetch('demo', options)).catch(() => {});
}

// The key of the words that say why there is no advice, where the demo itself is the cause.
export function demoLapse(demo, advice) {
  return advice ? null : { restarting: 'restarting', closed: 'demoEnded' }[demo?.phase];
}

function verdict({ saving_percent: saved, excess_percent: excess }) {
  if (excess != null) return say(excess > 0 ? 'youMore' : 'youLess', { percent: decimal(Math.abs(excess)) });
  if (saved != null) return say(saved < 0 ? 'lost' : 'saved', { percent: decimal(Math.abs(saved)) });
  return '';
}

function showResult(result) {
  setText('panel-title', result ? say('resultAt', { stop: result.stop }) : say('youDrive'));
  setText('panel-text', result ? verdict(result) : say('howToDrive'));
  const rows = (result?.runs ?? []).map(run => [
    say(run.by),
    decimal(run.energy_kwh),
    `${run.on_time} / ${run.timed}`,
    Math.abs(run.worst_late_s) < LEAST_OFF_S ? say('onTime') : offTime(run.worst_late_s),
  ]);
  fillTable(byId('result'), result && ['', 'kWh', say('arrivalsOnTime'), say('worstArrival')], rows);
}

export function showDemo(demo, advice) {
  const isOver = demo?.phase === 'arrived' || demo?.phase === 'closed';
  const isAtPlatform = advice?.state === 'standing';
  const showsPanel = isOver ? Boolean(demo.result) : Boolean(demo?.drives) && isAtPlatform;
  isDriven = Boolean(demo?.drives) && demo.phase === 'running';
  document.body.classList.toggle('with-panel', showsPanel);
  byId('demo').hidden = !demo || demo.phase === 'closed';
  if (!demo) return;

  byId('levers').hidden = !isDriven;
  byId('paces').hidden = isOver;
  setText('again', say(isOver ? 'runAgain' : 'startAgain'));
  byId('again').classList.toggle('asks', isOver);
  for (const button of byId('demo').querySelectorAll('[data-lever], [data-pace]')) {
    const { lever, pace } = button.dataset;
    button.ariaPressed = lever ? lever === demo.lever : Number(pace) === demo.pace;
  }

  if (showsPanel) showResult(demo.result);
}

byId('demo').onclick = event => {
  const { lever, pace } = event.target.closest('button')?.dataset ?? {};
  if (lever) ask({ lever });
  if (pace) ask({ pace: Number(pace) });
};
byId('again').onclick = () => ask({ again: true });
addEventListener('keydown', event => {
  if (!isDriven || !(event.key in KEYS) || event.altKey || event.metaKey) return;
  event.preventDefault();
  if (!event.repeat) ask({ lever: KEYS[event.key] });
});
