import { byId, chooseTheme, draw, follow, setText } from './page.js';

function fill(id, rows) {
  byId(id).replaceChildren(...rows.map(cells => {
    const row = document.createElement('tr');
    for (const cell of cells) row.insertCell().textContent = cell ?? '–';
    return row;
  }));
}

function drawResistance(svg, bins) {
  if (!bins.length) return svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect(), em = parseFloat(getComputedStyle(svg).fontSize);
  const fromM = Math.min(...bins.map(bin => bin.from_m)), toM = Math.max(...bins.map(bin => bin.to_m));
  const topKn = Math.ceil(Math.max(...bins.map(bin => Math.abs(bin.force_kn) + 2 * bin.sigma_kn)));
  const x = metres => 3 * em + (width - 6 * em) * (metres - fromM) / (toM - fromM), y = kn => em + (height - 3 * em) * (topKn - kn) / (2 * topKn);
  svg.replaceChildren(
    ...[-topKn, 0, topKn].flatMap(kn => [draw('path', { class: 'rule', d: `M${x(fromM)} ${y(kn)}H${x(toM)}` }), draw('text', { class: 'middle', x: 1.5 * em, y: y(kn) }, kn)]),
    ...[0, 0.25, 0.5, 0.75, 1].map(share => fromM + share * (toM - fromM)).map(metres => draw('text', { class: 'middle', x: x(metres), y: height - 0.7 * em }, `${(metres / 1000).toFixed(1)} km`)),
    ...bins.flatMap(bin => {
      const look = { 'data-regime': bin.direction > 0 ? 'cruise' : 'brake' };
      return [draw('rect', { ...look, class: 'spread', x: x(bin.from_m), width: x(bin.to_m) - x(bin.from_m), y: y(bin.force_kn + 2 * bin.sigma_kn), height: y(0) - y(4 * bin.sigma_kn) }),
        draw('path', { ...look, class: 'planned', 'stroke-dasharray': bin.direction > 0 ? 'none' : '3 3', d: `M${x(bin.from_m)} ${y(bin.force_kn)}H${x(bin.to_m)}` })];
    }));
}

let drawn;
chooseTheme();
follow(({ advice, reason, status, estimate }) => {
  fill('service', [['state', status?.state], ['health', status?.health], ['advice', advice?.state ?? 'none'], ['planner in use', advice?.planner], ['plan', advice?.plan_id],
    ['position m', advice?.position_m?.toFixed(0)], ['sigma m', advice?.position_sigma_m], ['uptime s', status?.uptime_s], ['version', status?.version]]);
  fill('sensors', [['', 'age s', ''], ...(status?.sensors ?? []).map(sensor => [sensor.name, sensor.age_s.toFixed(1), sensor.set_aside ? 'set aside' : sensor.age_s > 2 ? 'silent' : 'ok'])]);
  fill('planners', [['', 'plans', 'dropped', 'ms', 'worst'], ...(status?.planners ?? []).map(planner => [planner.name, planner.solved, planner.dropped, planner.last_ms.toFixed(1), planner.worst_ms.toFixed(1)])]);
  fill('counters', Object.entries(status?.counters ?? {}).map(([name, count]) => [name.replaceAll('_', ' '), count]));
  setText('faults', [reason, ...(status?.faults ?? []).map(fault => `${fault.part}: ${fault.detail}`)].filter(Boolean).join(' · ') || 'No faults.');

  const known = (value, sigma, name) => value == null ? 'not measured' : `${value.toFixed(1)} ± ${sigma.toFixed(1)} ${name}`;
  setText('train', !estimate ? 'Nothing is learned yet.' : `Mass ${known(estimate.mass_t, estimate.mass_sigma_t, 't')} (nominal ${estimate.nominal_mass_t} t). `
    + `Auxiliaries ${known(estimate.auxiliary_kw, estimate.auxiliary_sigma_kw, 'kW')}. Solid along the track's axis, dashed against it.`);
  const wanted = `${estimate?.time} ${innerWidth} ${innerHeight}`;
  if (wanted !== drawn) drawResistance(byId('resistance'), estimate?.extra_resistance ?? []);
  drawn = wanted;
});
