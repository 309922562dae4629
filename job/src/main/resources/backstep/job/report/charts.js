// Charts in SVG. A series is {name, points: [{x, y, error, title}], kind: 'line', 'dots' or 'bars'}.
const COLOURS = ['#1f5fbf', '#d9730d', '#1b8a5a', '#8b46b8', '#b3261e', '#5b6675'];
const shape = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// A narrow screen gets a narrow chart, and not a small one.
const chartWidth = wanted => Math.min(wanted, document.documentElement.clientWidth - 24);

function axis(values, from, to, log) {
  const map = log ? Math.log10 : value => value;
  let [low, high] = [Math.min(...values.map(map)), Math.max(...values.map(map))];
  const margin = (high - low || Math.abs(high) / 50 || 1) * 0.06;
  [low, high] = [low === 0 && !log ? 0 : low - margin, high + margin];
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = log && high - low > 2 ? Math.ceil(rough) : power * [1, 2, 5, 10].find(multiple => multiple * power >= rough);
  const ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high && ticks.length < 12; i++) {
    ticks.push(log ? Number((10 ** (i * step)).toPrecision(2)) : Number((i * step).toPrecision(10)));
  }
  return {ticks, at: value => from + (to - from) * (map(value) - low) / (high - low)};
}

const tickLabel = value => value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential()
  : value.toLocaleString('en-US', {maximumFractionDigits: 8, notation: Math.abs(value) < 1e5 ? 'standard' : 'compact'});

function marks(series, index, count, x, y, aligned) {
  const {colour} = series;
  const offset = series.kind === 'line' || aligned ? 0 : (index - (count - 1) / 2) * 6;
  const drawn = series.points.map(point => {
    const at = x.at(point.x) + offset;
    const mark = series.kind === 'bars'
      ? shape('rect', {x: at - 2.5, width: 5, y: y.at(point.y), height: Math.max(y.at(0) - y.at(point.y), 0.5), fill: colour})
      : shape('circle', {cx: at, cy: y.at(point.y), r: series.kind === 'line' ? 2 : 3, fill: colour});
    const bar = point.error ? shape('line', {x1: at, x2: at, y1: y.at(point.y - point.error), y2: y.at(point.y + point.error), stroke: colour}) : null;
    return shape('g', {}, shape('title', {}, `${series.name}, ${point.title ?? point.x}: ${digits(6)(point.y)}`), bar, mark);
  });
  const path = series.points.map(point => `${x.at(point.x)},${y.at(point.y)}`).join(' ');
  return series.kind === 'line' ? [shape('polyline', {points: path, fill: 'none', stroke: colour, 'stroke-width': 1.5}), ...drawn] : drawn;
}

// labels, where given, are [x, text] pairs that replace the ticks. baseline draws a level line.
// Dots and bars of different series stand side by side, unless aligned.
function chart(title, xTitle, allSeries, {logX = false, logY = false, labels = null, baseline = null, wide = false, aligned = false} = {}) {
  const series = allSeries.map((one, index) => ({...one, colour: COLOURS[index % COLOURS.length],
    points: one.points.filter(point => !logY || point.y > 0)})).filter(one => one.points.length);
  const points = series.flatMap(one => one.points);
  if (!points.length) return null;
  const [width, height, left, bottom] = [chartWidth(wide ? 1130 : 440), 230, 62, 192];
  const x = axis(points.map(point => point.x), left + 14, width - 16, logX);
  const levels = points.flatMap(point => [point.y - (point.error ?? 0), point.y + (point.error ?? 0)]);
  const y = axis(baseline === null ? levels : [...levels, baseline], bottom, 8, logY);
  const svg = shape('svg', {viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': title},
    y.ticks.map(tick => shape('g', {},
      shape('line', {x1: left, x2: width, y1: y.at(tick), y2: y.at(tick), stroke: '#e8ecf1'}),
      shape('text', {x: left - 6, y: y.at(tick) + 4, 'text-anchor': 'end'}, tickLabel(tick)))),
    (labels ?? x.ticks.map(tick => [tick, tickLabel(tick)])).map(([tick, text]) =>
      shape('text', {x: x.at(tick), y: bottom + 16, 'text-anchor': 'middle'}, text)),
    shape('text', {x: (left + width) / 2, y: height - 4, 'text-anchor': 'middle'}, xTitle),
    baseline === null ? null : shape('line', {x1: left, x2: width, y1: y.at(baseline), y2: y.at(baseline), stroke: '#5b6675', 'stroke-dasharray': '4 3'}),
    series.flatMap((one, index) => marks(one, index, series.length, x, y, aligned)));
  const legend = series.map(one => el('span', {style: `color: ${one.colour}`}, `\u25CF ${one.name}`));
  return el('figure', {class: wide ? 'wide' : ''}, el('figcaption', {}, title), el('div', {class: 'legend'}, legend), svg);
}

const seriesBy = (rows, name, kind, point) => [...groupBy(rows, name)].map(([key, group]) => ({name: key, kind, points: group.map(point)}));
