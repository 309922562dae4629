// The book's figures in one currency by one method.
const {run, prices, digest} = data;
const CAUSES = ['removed', 'amended', 'cash', 'time', 'spot', 'vol', 'rate', 'dividend', 'correlation', 'credit', 'new', 'noise'];
const tallies = groupBy(digest.tallies, tally => JSON.stringify([tally.currency, tally.method, tally.table]));
const percent = value => value === null ? '' : `${(100 * value).toFixed(1)}%`;
const titled = (title, ...parts) => el('section', {}, el('h2', {}, title), ...parts);

function chooser(label, options, onChange) {
  const select = el('select', {'aria-label': label}, options.map(option => el('option', {}, option)));
  select.onchange = () => onChange(select.selectedIndex);
  return el('label', {class: 'controls'}, label, select);
}

function exposures(figures) {
  const byName = groupBy(['delta', 'gamma', 'vega'].flatMap(figures), tally => tally.name);
  if (!byName.size) return null;
  const largest = kind => figures(kind).slice().sort((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, 20);
  const column = (title, kind, field) => [title, ([, own]) => own.find(tally => tally.table === kind)?.[field], money];
  return titled('Risk by name', el('p', {}, 'Delta is the value of the shares that the book moves like. Gamma is its change for a move of 1%, and vega is for one volatility point.'),
    el('div', {class: 'row'}, amounts('Delta', largest('delta')), amounts('Gamma', largest('gamma'))),
    table([...byName], [['Name', 0], column('Delta', 'delta', 'value'), column('Gamma', 'gamma', 'value'), column('Its std error', 'gamma', 'std_error'),
      column('Vega', 'vega', 'value')], {pageSize: 10}),
    figures('vega_bucket').length ? [el('h3', {}, 'Vega by expiry'), heatMap(byMonthIfMany(figures('vega_bucket')))] : null);
}

// Names that are quoted on dates of their own would each bring their own columns.
function byMonthIfMany(cells) {
  if (new Set(cells.map(cell => cell.detail)).size <= 14) return cells;
  return [...groupBy(cells, cell => JSON.stringify([cell.name, cell.detail.slice(0, 7)])).values()]
    .map(same => ({name: same[0].name, detail: same[0].detail.slice(0, 7), value: sum(same, cell => cell.value)}));
}

function scenarios(figures, {currency, method}) {
  const tail = data.tails.find(one => one.currency === currency && one.method === method);
  if (!tail) return null;
  const priced = prices.filter(row => row.status === 'ok' && row.currency === currency && row.method === method).length;
  const changes = figures('scenario').slice().sort((a, b) => a.value - b.value);
  return titled('Scenarios', el('p', {}, `Over ${whole(tail.scenarios)} scenarios, the loss is ${money(tail.value_at_risk)} at 99% and ${money(tail.value_at_risk975)} at 97.5%. `
    + `The worst 2.5% lose ${money(tail.shortfall)} on average.`),
  el('div', {class: 'row'}, histogram('Number of scenarios', changes.map(change => change.value)),
    el('figure', {}, table(changes, [['Worst first', 'name'], ['Change in value', 'value', money], ['Std error', 'std_error', money],
      ['Trades left out', total => priced - total.rows, whole]], {pageSize: 7, style: total => priced > total.rows ? 'bad' : ''}))));
}

function showRisk() {
  const size = total => Math.abs(total.value);
  const views = data.totals.filter(total => total.rows > total.failed).sort((a, b) =>
    run.options.method.indexOf(a.method) - run.options.method.indexOf(b.method) || size(b) - size(a));
  const panel = el('div', {id: 'risk'});
  function draw(index) {
    const view = views[index];
    const figures = kind => tallies.get(JSON.stringify([view.currency, view.method, kind])) ?? [];
    const causes = figures('explain').filter(step => step.value !== 0).sort((a, b) => CAUSES.indexOf(a.name) - CAUSES.indexOf(b.name));
    panel.replaceChildren(...[el('div', {class: 'row'}, waterfall(`Change in value by cause, ${view.currency}`, causes),
      amounts(`Expected cash by month, ${view.currency}`, figures('cash'))), exposures(figures), scenarios(figures, view)].filter(part => part));
  }
  if (!views.length) return;
  main.append(chooser('Figures in', views.map(view => `${view.currency}, by ${view.method}`), draw), panel);
  draw(0);
}
