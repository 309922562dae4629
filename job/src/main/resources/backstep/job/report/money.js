// Charts of money over named categories.
const [GAIN, LOSS, TOTAL] = ['#1b8a5a', '#b3261e', '#1f5fbf'];
const compact = new Intl.NumberFormat('en-US', {notation: 'compact', maximumSignificantDigits: 3}).format;

// A bar that has something to pick is a button, as tall as the chart so that a finger finds it.
function barButton(bar, box, parts) {
  const label = `${bar.name}: ${money(bar.to - bar.from)}`;
  const keydown = event => {
    if (event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    bar.pick();
  };
  return shape('g', bar.pick ? {role: 'button', 'aria-label': label, click: bar.pick, keydown} : {},
    shape('title', {}, label), shape('rect', {...box, class: 'target'}), parts);
}

// A bar is {name, from, to, colour, pick}. Its label is its height, where there is room.
function columns(title, bars, xTitle = '') {
  if (!bars.length) return null;
  const [width, left, bottom] = [chartWidth(560), 52, 178];
  const y = axis([0, ...bars.flatMap(bar => [bar.from, bar.to])], bottom, 14, false);
  const pitch = (width - left) / Math.max(bars.length, 5);
  const every = Math.ceil(20 / pitch);
  const drawn = bars.map((bar, i) => {
    const [middle, top] = [left + (i + 0.5) * pitch, y.at(Math.max(bar.from, bar.to))];
    return barButton(bar, {x: middle - pitch / 2, width: pitch, y: 0, height: bottom}, [
      shape('rect', {x: middle - 0.4 * pitch, width: 0.8 * pitch, y: top, height: Math.max(y.at(Math.min(bar.from, bar.to)) - top, 0.5),
        fill: bar.colour ?? (bar.to < bar.from ? LOSS : GAIN)}),
      pitch < 36 ? null : shape('text', {x: middle, y: top - 3, 'text-anchor': 'middle'}, compact(bar.to - bar.from)),
      i % every ? null : shape('text', {transform: `translate(${middle + 4},${bottom + 12}) rotate(-35)`, 'text-anchor': 'end'}, bar.name.slice(0, 12))]);
  });
  return el('figure', {}, el('figcaption', {}, title), rove(shape('svg', {viewBox: `0 0 ${width} 240`, role: 'group', 'aria-label': title},
    y.ticks.map(tick => shape('g', {}, shape('line', {x1: left, x2: width, y1: y.at(tick), y2: y.at(tick), stroke: tick ? '#e8ecf1' : '#5b6675'}),
      shape('text', {x: left - 6, y: y.at(tick) + 4, 'text-anchor': 'end'}, compact(tick)))),
    drawn, shape('text', {x: (left + width) / 2, y: 237, 'text-anchor': 'middle'}, xTitle)), '[role=button]'));
}

// Rows and steps are {name, value, pick}.
const amounts = (title, rows) => columns(title, rows.map(row => ({...row, from: 0, to: row.value})));

// A step that is lost in the rounding of the others is left out.
function waterfall(title, steps, pickTotal = null) {
  const largest = Math.max(...steps.map(step => Math.abs(step.value)));
  let level = 0;
  const bars = steps.filter(step => Math.abs(step.value) > 1e-9 * largest).map(step => ({...step, from: level, to: level += step.value}));
  return bars.length ? columns(title, [...bars, {name: 'total', from: 0, to: level, colour: TOTAL, pick: pickTotal}]) : null;
}

function histogram(title, xTitle, values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const width = (high - low) / 20 || 1;
  const bars = Array.from({length: 20}, (unused, i) => low + (i + 0.5) * width)
    .map(middle => ({name: compact(middle), from: 0, to: 0, colour: middle < 0 ? LOSS : GAIN}));
  values.forEach(value => bars[Math.min(19, Math.floor((value - low) / width))].to++);
  return columns(title, bars, xTitle);
}

// Cells are {row, column, value, pick}. Rows and columns are shown in the order given, after any columns of the caller's.
function heatMap(corner, rows, heads, cells, before = []) {
  const found = new Map(cells.map(cell => [JSON.stringify([cell.row, cell.column]), cell]));
  const largest = cells.reduce((most, cell) => Math.max(most, Math.abs(cell.value)), 0) || 1;
  const style = value => `background: rgba(${value < 0 ? '179, 38, 30' : '27, 138, 90'}, ${0.45 * Math.sqrt(Math.abs(value) / largest)})`;
  const rough = value => value === null ? '' : compact(Math.abs(value) < largest / 2000 ? 0 : value);
  return table(rows, [[corner, row => row], ...before, ...heads.map(head => {
    const at = row => found.get(JSON.stringify([row, head]));
    return [head, row => at(row)?.value, rough, {style, pick: row => at(row).pick(), name: row => row}];
  })], {pageSize: 15, roving: true});
}
