import { draw } from './page.js';

// The line ahead, from the train on the left to the next stop or as far as can be read.
export function drawStrip(svg, advice, plan, unit) {
  if (!plan) return svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect(), em = parseFloat(getComputedStyle(svg).fontSize);
  const profile = plan.profile, ahead = position => plan.direction * (position - advice.position_m);
  const reachM = Math.min(Math.max(advice.stop.in_m, 600), Math.max(4000, 50 * Math.max(...profile.speed_kmh)));
  const left = 2.2 * em, right = width - 1.2 * em, top = 2.6 * em, bottom = height - 1.7 * em, topKmh = Math.max(...profile.limit_kmh);
  const x = metres => left + (right - left) * Math.min(Math.max(metres / reachM, 0), 1), y = kmh => bottom - (bottom - top) * kmh / topKmh;

  let heightM = 0;
  const rows = profile.position_m.map((position, i) => ({
    m: ahead(position), speed: profile.speed_kmh[i], limit: profile.limit_kmh[i],
    heightM: heightM += i && Math.abs(position - profile.position_m[i - 1]) * profile.slope_permil[i - 1] / 1000,
  })).filter((row, i, all) => (all[i + 1] ?? row).m > 0 && row.m <= reachM + 1);
  if (rows.length < 2) return svg.replaceChildren();
  const points = (some, value) => some.map(row => `${x(row.m).toFixed(1)},${value(row).toFixed(1)}`).join(' ');
  const lowM = Math.min(...rows.map(row => row.heightM)), spanM = Math.max(...rows.map(row => row.heightM - lowM), 12);

  const parts = [draw('polygon', { class: 'ground', points: `${x(0)},${bottom} ${points(rows, row => bottom - (bottom - top) * (0.06 + 0.36 * (row.heightM - lowM) / spanM))} ${x(rows.at(-1).m)},${bottom}` })];
  const zone = ({ from_m, to_m }, kind, label) => {
    const [from, to] = [ahead(from_m), ahead(to_m)].sort((a, b) => a - b);
    if (to > 0 && from < reachM) parts.push(draw('rect', { class: `zone ${kind}`, x: x(from), y: top, width: Math.max(x(to) - x(from), 2), height: bottom - top }), draw('text', { class: 'middle strong', x: (x(from) + x(to)) / 2, y: bottom - 0.8 * em }, label));
  };
  plan.restrictions.forEach(slow => zone(slow, '', `slow ${Math.round(slow.speed_kmh * unit.perKmh)}`));
  plan.neutral_sections.forEach(section => zone(section, 'neutral', 'neutral'));

  parts.push(draw('polyline', { class: 'limit', points: points(rows, row => y(row.limit)) }));
  let labelledX = -Infinity;
  rows.forEach((row, i) => {
    if (row.limit !== rows[i - 1]?.limit && x(row.m) > labelledX + 2.2 * em) parts.push(draw('text', { x: (labelledX = x(row.m)) + 3, y: y(row.limit) - 0.35 * em }, Math.round(row.limit * unit.perKmh)));
  });

  for (const phase of plan.phases.filter(each => ahead(each.to_m) > 0 && ahead(each.from_m) < reachM)) {
    const from = ahead(phase.from_m), to = ahead(phase.to_m);
    parts.push(draw('polyline', { class: 'planned', 'data-regime': phase.regime, points: points(rows.filter(row => row.m > from - 0.2 && row.m < to + 0.2), row => y(row.speed)) }),
      draw('path', { class: 'rule', d: `M${x(to)} ${bottom}v${1.4 * em}` }));
    if (x(to) - x(from) > 3.4 * em) parts.push(draw('text', { class: 'middle', x: (x(from) + x(to)) / 2, y: bottom + 0.85 * em }, phase.regime === 'cruise' ? 'hold' : phase.regime));
  }

  // The place where the train is to meet a signal's braking curve is timed, but is nothing that a driver looks for.
  const marked = plan.calls.filter(call => call.stops || !advice.signal);
  for (const call of marked.filter(each => ahead(each.position_m) > 0 && ahead(each.position_m) <= reachM + 1)) {
    const at = x(ahead(call.position_m));
    parts.push(draw('path', { class: call.stops ? 'post' : 'rule', d: `M${at} ${0.5 * em}V${bottom}` }), draw('text', { class: `strong ${at > width / 2 ? 'end' : ''}`, x: at + (at > width / 2 ? -5 : 5), y: 1.3 * em }, call.stops ? call.name : 'timing point'));
  }

  if (advice.signal?.in_m <= reachM) {
    const at = x(advice.signal.in_m);
    parts.push(draw('path', { class: 'post', d: `M${at} ${top - em}V${bottom}` }), draw('circle', { class: 'lamp', cx: at, cy: top - em, r: 0.6 * em }));
  }

  svg.replaceChildren(...parts, draw('path', { class: 'train', d: `M${left} ${y(Math.min(advice.speed_kmh, topKmh))}l${-1.3 * em} ${-0.7 * em}v${1.4 * em}z` }));
}
