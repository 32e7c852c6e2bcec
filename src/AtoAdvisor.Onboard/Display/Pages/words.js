// What the driver reads: the instruction, the next one and a signal ahead, in the words of the cab.
const RING = 'M50 4a46 46 0 1 0 .01 0zM50 20a30 30 0 1 1-.01 0z';
const LOOKS = {
  power: { word: 'POWER', shape: 'M50 6 96 90H4z' },
  cruise: { word: 'HOLD', shape: 'M4 24h92v20H4zM4 56h92v20H4z' },
  coast: { word: 'COAST', shape: RING },
  brake: { word: 'BRAKE', shape: 'M50 94 4 10h92z' },
  standing: { word: 'WAIT', shape: 'M20 10h22v80H20zM58 10h22v80H58z' },
  arrived: { word: 'ARRIVED', shape: 'M12 12h76v76H12z' },
  unavailable: { word: 'NO ADVICE', shape: 'M20 6 50 36 80 6 94 20 64 50 94 80 80 94 50 64 20 94 6 80 36 50 6 20z' },
};
const STANDING_KMH = 0.5;
const LONGEST_IN_SECONDS = 99;

export function lasting(seconds) {
  const wholeS = Math.ceil(seconds);
  if (wholeS <= LONGEST_IN_SECONDS) return `${wholeS} s`;
  return `${Math.round(wholeS / 60)} min`;
}

// Rounded down where rounding up would show a target over the limit.
function speed(kmh, unit, limitKmh = Infinity) {
  const highest = Math.floor(limitKmh * unit.perKmh + 1e-6);
  return `${Math.min(Math.round(kmh * unit.perKmh), highest)} ${unit.name}`;
}

const isStop = phase => phase.regime === 'brake' && phase.target_speed_kmh < STANDING_KMH;
const waitsAtSignal = advice => advice?.held_by === 'signal';

// A coast has no target: the speed at which it ends is a forecast, and nothing to aim at.
function detail(advice, unit) {
  if (isStop(advice)) return advice.signal ? 'for the signal' : 'for the stop';
  const target = speed(advice.target_speed_kmh, unit, advice.limit_kmh);
  return { power: `up to ${target}`, cruise: target, coast: 'power off', brake: `to ${target}` }[advice.regime];
}

export function instruction(advice, unit) {
  const state = advice?.state ?? 'unavailable';
  if (waitsAtSignal(advice)) return { ...LOOKS.standing, detail: 'at the signal' };
  if (state !== 'running' || !(advice.regime in LOOKS)) return { ...LOOKS[state] ?? LOOKS.unavailable, detail: '' };
  return { ...LOOKS[advice.regime], detail: detail(advice, unit) };
}

function nextText({ next, signal }, unit) {
  if (isStop(next)) return signal && next.in_m < signal.in_m ? 'Next: brake for signal' : 'Next: brake for stop';
  const target = speed(next.target_speed_kmh, unit);
  const texts = {
    power: `Next: power to ${target}`,
    cruise: `Next: hold ${target}`,
    coast: 'Next: coast',
    brake: `Next: brake to ${target}`,
  };
  return texts[next.regime] ?? 'Stop in';
}

// Null when nothing is coming.
export function coming(advice, unit) {
  if (waitsAtSignal(advice)) return null;
  if (advice?.state === 'standing') return { regime: 'depart', text: 'Depart in', inS: advice.depart_in_s };
  if (advice?.state !== 'running' || !advice.next) return null;
  return { regime: advice.next.regime, text: nextText(advice, unit), inS: advice.next.in_s };
}

export function signalText(signal, unit) {
  if (!signal) return '';
  const distance = unit.far(signal.in_m);
  if (signal.clears_in_s == null) return `Red signal in ${distance}`;
  return `Red in ${distance}, clears in ${lasting(signal.clears_in_s)}`;
}
