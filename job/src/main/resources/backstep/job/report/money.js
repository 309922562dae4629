// Charts of money over named categories.
const [GAIN, LOSS, TOTAL] = ['#1b8a5a', '#b3261e', '#1f5fbf'];
const compact = new Intl.NumberFormat('en-US', {notation: 'compact', maximumSignificantDigits: 3}).format;
const sum = (rows, field) => rows.reduce((total, row) => total + (field(row) ?? 0), 0);

// A column is {name, from, to, colour}. Its label is its height, where there is room.
function columns(title, bars, xTitle = '') {
  if (!bars.length) return null;
  const [width, left, bottom] = [560, 52, 178];
  const y = axis([0, ...bars.flatMap(bar => [bar.from, bar.to])], bottom, 14, false);
  const pitch = (width - left) / Math.max(bars.length, 5);
  const every = Math.ceil(bars.length / 20);
  const drawn = bars.map((bar, i) => {
    const [middle, top] = [left + (i + 0.5) * pitch, y.at(Math.max(bar.from, bar.to))];
    return shape('g', {}, shape('title', {}, `${bar.name}: ${money(bar.to - bar.from)}`),
      shape('rect', {x: middle - 0.4 * pitch, width: 0.8 * pitch, y: top, height: Math.max(y.at(Math.min(bar.from, bar.to)) - top, 0.5),
        fill: bar.colour ?? (bar.to < bar.from ? LOSS : GAIN)}),
      bars.length > 13 ? null : shape('text', {x: middle, y: top - 3, 'text-anchor': 'middle'}, compact(bar.to - bar.from)),
      i % every ? null : shape('text', {transform: `translate(${middle + 4},${bottom + 12}) rotate(-35)`, 'text-anchor': 'end'}, bar.name.slice(0, 12)));
  });
  return el('figure', {}, el('figcaption', {}, title), shape('svg', {viewBox: `0 0 ${width} 240`, role: 'img', 'aria-label': title},
    y.ticks.map(tick => shape('g', {}, shape('line', {x1: left, x2: width, y1: y.at(tick), y2: y.at(tick), stroke: tick ? '#e8ecf1' : '#5b6675'}),
      shape('text', {x: left - 6, y: y.at(tick) + 4, 'text-anchor': 'end'}, compact(tick)))),
    drawn, shape('text', {x: (left + width) / 2, y: 237, 'text-anchor': 'middle'}, xTitle)));
}

const amounts = (title, rows) => columns(title, rows.map(row => ({name: row.name, from: 0, to: row.value})));

function waterfall(title, steps) {
  let level = 0;
  const bars = steps.map(step => ({name: step.name, from: level, to: level += step.value}));
  return bars.length ? columns(title, [...bars, {name: 'total', from: 0, to: level, colour: TOTAL}]) : null;
}

function histogram(title, values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const width = (high - low) / 20 || 1;
  const bars = Array.from({length: 20}, (unused, i) => low + (i + 0.5) * width)
    .map(middle => ({name: compact(middle), from: 0, to: 0, colour: middle < 0 ? LOSS : GAIN}));
  values.forEach(value => bars[Math.min(19, Math.floor((value - low) / width))].to++);
  return columns(title, bars, 'change in value');
}

// Cells are {name, detail, value}. Names come in order of their size.
function heatMap(cells) {
  const dates = [...new Set(cells.map(cell => cell.detail))].sort();
  const rows = [...groupBy(cells, cell => cell.name)].map(([name, own]) => ({name, total: sum(own, cell => cell.value),
    byDate: new Map(own.map(cell => [cell.detail, cell.value]))})).sort((a, b) => Math.abs(b.total) - Math.abs(a.total));
  const largest = cells.reduce((most, cell) => Math.max(most, Math.abs(cell.value)), 0) || 1;
  const shade = value => `background: rgba(${value < 0 ? '179, 38, 30' : '27, 138, 90'}, ${0.6 * Math.sqrt(Math.abs(value) / largest)})`;
  const rough = value => value === null ? '' : compact(Math.abs(value) < largest / 2000 ? 0 : value);
  return table(rows, [['Name', 'name'], ['Total', 'total', rough], ...dates.map(date => [date || 'undated', row => row.byDate.get(date), rough, shade])], {pageSize: 15});
}
