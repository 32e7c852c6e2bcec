// The line ahead, from the train on the left to the next stop or as far as can be read.
import { Labels } from './labels.js';
import { say } from './language.js';
import { draw } from './page.js';

const LEAST_REACH_M = 600, USUAL_REACH_M = 4000, REACH_M_PER_KMH = 50;

// Gentler land than this is not stretched to the full height.
const LEAST_RELIEF_M = 12;
const ROW_EM = 1.3;

function frameOf(svg, advice, plan) {
  const { width, height } = svg.getBoundingClientRect();
  const em = parseFloat(getComputedStyle(svg).fontSize);
  const readableM = Math.max(USUAL_REACH_M, REACH_M_PER_KMH * Math.max(...plan.profile.speed_kmh));
  const reachM = Math.min(Math.max(advice.stop.in_m, LEAST_REACH_M), readableM);
  const left = 2.2 * em, right = width - 1.2 * em, top = 3 * em, bottom = height - 1.7 * em;
  const topKmh = Math.max(...plan.profile.limit_kmh);
  return {
    width, em, left, top, bottom, reachM,
    ahead: positionM => plan.direction * (positionM - advice.position_m),
    x: metres => left + (right - left) * Math.min(Math.max(metres / reachM, 0), 1),
    y: kmh => bottom - (bottom - top) * Math.min(kmh / topKmh, 1),
  };
}

function rowsOf({ profile }, frame) {
  let heightM = 0;
  const rows = profile.position_m.map((positionM, i) => {
    heightM += i > 0 ? Math.abs(positionM - profile.position_m[i - 1]) * profile.slope_permil[i - 1] / 1000 : 0;
    return { m: frame.ahead(positionM), speed: profile.speed_kmh[i], limit: profile.limit_kmh[i], heightM };
  });
  return rows.filter((row, i) => (rows[i + 1] ?? row).m > 0 && row.m <= frame.reachM + 1);
}

const points = (rows, frame, y) => rows.map(row => `${frame.x(row.m).toFixed(1)},${y(row).toFixed(1)}`).join(' ');

function drawGround(rows, frame) {
  const { x, top, bottom } = frame;
  const lowM = Math.min(...rows.map(row => row.heightM));
  const reliefM = Math.max(...rows.map(row => row.heightM - lowM), LEAST_RELIEF_M);
  const outline = points(rows, frame, row => bottom - (bottom - top) * (0.06 + 0.36 * (row.heightM - lowM) / reliefM));
  return draw('polygon', { class: 'ground', points: `${x(0)},${bottom} ${outline} ${x(rows.at(-1).m)},${bottom}` });
}

function drawSignal(signal, frame, labels) {
  if (!(signal?.in_m <= frame.reachM)) return [];
  const x = frame.x(signal.in_m), y = frame.top - 0.7 * frame.em, radius = 0.6 * frame.em;
  labels.keepClear({ left: x - radius, right: x + radius, top: y - radius, bottom: frame.bottom });
  return [draw('path', { class: 'post', d: `M${x} ${y}V${frame.bottom}` }), draw('circle', { class: 'lamp', cx: x, cy: y, r: radius })];
}

// The place where the train is to meet a signal's braking curve is timed, but is nothing that a driver looks for.
function drawCalls(plan, advice, frame, labels) {
  const isInSight = call => frame.ahead(call.position_m) > 0 && frame.ahead(call.position_m) <= frame.reachM + 1;
  return plan.calls.filter(call => isInSight(call) && (call.stops || !advice.signal)).reverse().map(call => {
    const x = frame.x(frame.ahead(call.position_m)), y = 0.9 * frame.em;
    const [before, after] = [[x - 5, y, 1], [x + 5, y, 0]];
    labels.place(call.stops ? call.name : say('timingPoint'), 'strong', x > frame.width / 2 ? [before, after] : [after, before]);
    return draw('path', { class: call.stops ? 'post' : 'rule', d: `M${x} ${0.5 * frame.em}V${frame.bottom}` });
  });
}

function drawZone({ from_m, to_m }, kind, text, frame, labels) {
  const [fromM, toM] = [frame.ahead(from_m), frame.ahead(to_m)].sort((a, b) => a - b);
  if (toM <= 0 || fromM >= frame.reachM) return [];
  const left = frame.x(fromM), right = frame.x(toM), { top, bottom, em } = frame;
  const rowsY = [0, 1, 2, 3].map(row => bottom - (0.8 + row * ROW_EM) * em).filter(y => y > top - em);
  const sides = [[(left + right) / 2, 0.5], [left, 0], [right, 1], [right + em, 0], [left - em, 1]];
  labels.place(text, 'strong', sides.flatMap(([x, side]) => rowsY.map(y => [x, y, side])));
  return [draw('rect', { class: `zone ${kind}`, x: left, y: top, width: Math.max(right - left, 2), height: bottom - top })];
}

function drawLimits(rows, frame, labels, unit) {
  for (const row of rows.filter((each, i) => each.limit !== rows[i - 1]?.limit)) {
    labels.place(`${unit.limit(row.limit)}`, '', [[frame.x(row.m) + 3, frame.y(row.limit) - 0.7 * frame.em, 0]]);
  }

  return draw('polyline', { class: 'limit', points: points(rows, frame, row => frame.y(row.limit)) });
}

function drawPhase(phase, rows, frame, labels) {
  const fromM = frame.ahead(phase.from_m), toM = frame.ahead(phase.to_m);
  if (toM <= 0 || fromM >= frame.reachM) return [];
  const left = frame.x(fromM), right = frame.x(toM), word = say(phase.regime).toLowerCase();
  if (right - left > labels.widthOf(word)) labels.place(word, '', [[(left + right) / 2, frame.bottom + 0.85 * frame.em, 0.5]]);
  const own = rows.filter(row => row.m > fromM - 0.2 && row.m < toM + 0.2);
  return [
    draw('polyline', { class: 'planned', 'data-regime': phase.regime, points: points(own, frame, row => frame.y(row.speed)) }),
    draw('path', { class: 'rule', d: `M${right} ${frame.bottom}v${1.4 * frame.em}` }),
  ];
}

export function drawStrip(svg, advice, plan, unit) {
  const frame = plan && frameOf(svg, advice, plan);
  const rows = frame?.width > 0 ? rowsOf(plan, frame) : [];
  if (rows.length < 2) return svg.replaceChildren();

  // In the order in which their labels may choose a place.
  const labels = new Labels(svg), { left, em } = frame;
  const signal = drawSignal(advice.signal, frame, labels);
  const calls = drawCalls(plan, advice, frame, labels);
  const zones = [
    ...plan.restrictions.flatMap(slow => drawZone(slow, '', say('slow', { speed: unit.limit(slow.speed_kmh) }), frame, labels)),
    ...plan.neutral_sections.flatMap(section => drawZone(section, 'neutral', say('neutral'), frame, labels)),
  ];
  const limits = drawLimits(rows, frame, labels, unit);
  const phases = plan.phases.flatMap(phase => drawPhase(phase, rows, frame, labels));
  const train = draw('path', { class: 'train', d: `M${left} ${frame.y(advice.speed_kmh)}l${-1.3 * em} ${-0.7 * em}v${1.4 * em}z` });
  svg.replaceChildren(drawGround(rows, frame), ...zones, limits, ...phases, ...calls, ...signal, train, ...labels.elements);
}
