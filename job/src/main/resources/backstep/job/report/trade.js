// What one trade opens to.
const quantity = value => value === null ? '' : value.toLocaleString('en-US', {maximumFractionDigits: 6});
const listed = (title, rows, heads) => rows.length ? el('figure', {}, el('figcaption', {}, title), table(rows, heads, {pageSize: 12})) : null;

function tradeFigures(row) {
  const figures = [['Status', row.status], ['Price', digits(7)(row.price)], ['Std error', digits(2)(row.std_error)],
    ['95% bounds', row.lower_bound === null ? '' : `${digits(7)(row.lower_bound)} to ${digits(7)(row.upper_bound)}`],
    [`Solved ${run.options.solve}`, row.solved_value === null ? '' : `${digits(7)(row.solved_value)} \u00B1 ${digits(2)(row.solved_error)}`],
    ['Quantity', quantity(row.quantity)], [`Value, ${row.currency}`, money(row.value)],
    [`Value, ${reporting}`, row.currency === reporting ? '' : money(row.reporting_value)],
    ...row.pnl ? [['Change in value', row.pnl.change], ['Cash received', row.pnl.cash], ['Premium paid', row.pnl.premium], [`P&L, ${row.currency}`, row.pnl.pnl]]
      .map(([name, amount]) => [name, money(amount)]) : [],
    ['Row', row.place]];
  return el('dl', {}, figures.filter(([, text]) => text).map(([name, text]) => el('div', {}, el('dt', {}, name), el('dd', {}, text))));
}

// Its parts of the book's figures, in the same units as those.
function tradeMoney(row, details) {
  const reported = viewOf(state.get('view'))?.currency === REPORTED && row.rate !== null;
  const unit = reported ? reporting : row.currency;
  const parts = groupBy(partsOf(row, details, reported), part => part.table);
  const of = kind => parts.get(kind) ?? [];
  const column = (title, kind) => [title, ([, own]) => own.find(part => part.table === kind)?.value, money];
  return [
    listed(`Risk as in the book, ${unit}`, [...groupBy(['delta', 'gamma', 'vega', 'rho'].flatMap(of), part => part.name)],
      [['Name', 0], column('Delta', 'delta'), column('Gamma', 'gamma'), column('Vega', 'vega'), column('Rho', 'rho')]),
    waterfall(`P&L by cause, ${unit}`, of('cause').sort(byCause)),
    listed(`Worst scenarios, ${unit}`, of('scenario').sort((a, b) => a.value - b.value).slice(0, 10),
      [['Scenario', 'name'], ['Change in value', 'value', money], ['Std error', 'error', money]])];
}

function tradeTables(row, details) {
  const {terms, greeks, cashflows, events, training} = details;
  const curve = (name, column) => [{name, kind: 'line', points: training.filter(check => check[0] > 0).map(check => ({x: check[0], y: check[column]}))}];
  const dates = [...new Map(events.map(event => [event[2], event[1]]))].sort((a, b) => a[0] - b[0]);
  const labels = dates.filter((date, i) => (dates.length - 1 - i) % Math.ceil(dates.length / 4) === 0);
  return el('div', {class: 'row'},
    listed('Terms', Object.entries(terms), [['Column', 0], ['Value', 1]]),
    listed(`Cash flows, ${row.currency}`, cashflows,
      [['Date', 0], ['Expected', flow => row.quantity * flow[1], money], ['Present value', flow => row.quantity * flow[2], money]]),
    tradeMoney(row, details),
    listed('Plain derivatives of one unit\u2019s price', greeks,
      [['Greek', 0], ['Factor', 1], ['With', greek => greek[2] ?? greek[3]], ['Value', 4, digits(4)], ['Std error', 5, digits(2)]]),
    chart('Probability by date', 'date', seriesBy(events, event => event[0], 'bars', event => ({x: event[2], y: event[3], title: event[1]})), {baseline: 0, labels}),
    chart('Price by iteration', 'iteration', curve('price', 2), {baseline: row.price}),
    chart('Loss by iteration', 'iteration', curve('loss', 1), {logY: true}));
}

let openedFrom = null;

async function openTrade(row) {
  openedFrom = document.activeElement;
  await state.set({trade: String(row.item)}, {step: true});
  goTo('detail');
}

async function closeTrade() {
  await state.set({trade: ''}, {step: true});
  if (openedFrom?.isConnected && openedFrom !== document.body) openedFrom.focus();
  else goTo('trades');
}

function tradePanel() {
  const panel = el('div', {id: 'detail', tabindex: -1, role: 'region', 'aria-label': 'The opened trade', keydown: event => event.key === 'Escape' && closeTrade()});
  const chosen = () => prices.find(row => String(row.item) === state.get('trade'));
  state.watch(['trade', 'view'], async () => {
    const row = chosen();
    const details = row && await detailsOf(row);
    if (row !== chosen()) return;
    refill(panel, row ? [el('div', {class: 'controls'}, el('h3', {}, `${row.trade_id} by ${row.method}`), el('button', {click: closeTrade}, 'Close')),
      tradeFigures(row), el('p', {class: row.status}, row.message ?? ''),
      details ? tradeTables(row, details) : el('p', {}, 'Only the largest rows open in full. The Parquet tables have every row.')] : null);
  });
  return panel;
}
