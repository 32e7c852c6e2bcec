// What the driver reads: the instruction, the next one, and what lies ahead.
import { lasting, say } from './language.js';

const SHAPES = {
  power: 'M50 6 96 90H4z',
  cruise: 'M4 24h92v20H4zM4 56h92v20H4z',
  coast: 'M50 4a46 46 0 1 0 .01 0zM50 20a30 30 0 1 1-.01 0z',
  brake: 'M50 94 4 10h92z',
  standing: 'M20 10h22v80H20zM58 10h22v80H58z',
  arrived: 'M12 12h76v76H12z',
  shadow: 'M14 42h72v16H14z',
  unavailable: 'M20 6 50 36 80 6 94 20 64 50 94 80 80 94 50 64 20 94 6 80 36 50 6 20z',
};
const REGIMES = ['power', 'cruise', 'coast', 'brake'];
const STANDING_KMH = 0.5;

const look = (name, detail = '') => ({ name, word: say(name), shape: SHAPES[name], detail });
const isHalt = phase => phase.regime === 'brake' && phase.target_speed_kmh < STANDING_KMH;
const waitsAtSignal = advice => advice?.held_by === 'signal';

// An older service does not say what a braking is for.
const isForSignal = advice => advice.braking ? advice.braking.for === 'signal' : Boolean(advice.signal);

// A coast has no target: the speed at which it ends is a forecast, and nothing to aim at.
function detail(advice, unit) {
  if (isHalt(advice)) return say(isForSignal(advice) ? 'forSignal' : 'forStop');
  const speed = `${unit.target(advice.target_speed_kmh, advice.limit_kmh)} ${unit.name}`;
  const details = { power: say('upTo', { speed }), cruise: speed, coast: say('powerOff'), brake: say('downTo', { speed }) };
  return details[advice.regime];
}

export function instruction(advice, unit, isInShadow) {
  if (!advice) return look(isInShadow ? 'shadow' : 'unavailable');
  if (waitsAtSignal(advice)) return look('standing', say('atSignal'));
  if (advice.state !== 'running') return look(advice.state);
  return REGIMES.includes(advice.regime) ? look(advice.regime, detail(advice, unit)) : look('unavailable');
}

function nextText(advice, unit) {
  const next = advice.next;
  if (isHalt(next)) return say(isForSignal(advice) ? 'nextForSignal' : 'nextForStop');
  const key = { power: 'nextPower', cruise: 'nextCruise', coast: 'nextCoast', brake: 'nextBrake' }[next.regime];
  return say(key ?? 'stopIn', { speed: `${unit.target(next.target_speed_kmh)} ${unit.name}` });
}

// Null when nothing is coming.
export function coming(advice, unit) {
  if (waitsAtSignal(advice)) return null;
  if (advice?.state === 'standing') return { regime: 'depart', text: say('departIn'), inS: advice.depart_in_s };
  if (advice?.state !== 'running' || !advice.next) return null;
  return { regime: advice.next.regime, text: nextText(advice, unit), inS: advice.next.in_s };
}

// A signal has a line of its own, and the stop is in the header until its braking begins.
export function brakingText(advice, unit) {
  const braking = advice?.state === 'running' ? advice.braking : null;
  if (!braking || waitsAtSignal(advice)) return '';
  const values = { distance: unit.far(braking.in_m), speed: `${unit.limit(braking.speed_kmh)} ${unit.name}` };
  if (braking.for === 'stop') return advice.regime === 'brake' ? say('stopAhead', values) : '';
  if (braking.for === 'limit') return say(braking.in_m > 0 ? 'limitAhead' : 'limitHere', values);
  if (braking.for === 'restriction') return say(braking.in_m > 0 ? 'restrictionAhead' : 'restrictionHere', values);
  return '';
}

export function signalText(advice, unit) {
  const signal = advice?.signal;
  if (!signal) return '';
  const distance = unit.far(signal.in_m);
  if (signal.clears_in_s == null) return say('signalAhead', { distance });
  return say('signalClears', { distance, time: lasting(signal.clears_in_s) });
}

export function warningText(advice) {
  if (!advice?.warning) return '';
  return say(advice.speed_kmh > advice.limit_kmh ? 'warningLimit' : 'warningCurve');
}
