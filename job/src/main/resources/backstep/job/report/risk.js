// The sections of one view.
const figureColumn = (view, title, tally) =>
  [title, row => tally(row)?.value, money, {pick: row => selectFigure(view, tally(row)), name: row => tally(row).name}];

function profitAndLoss(view) {
  const [total] = view.tallies('pnl');
  if (!total) return null;
  const amount = row => (view.currency === REPORTED ? row.pnl?.reporting_pnl : row.pnl?.pnl) ?? 0;
  const movers = prices.filter(row => belongs(row, view) && amount(row)).sort((a, b) => Math.abs(amount(b)) - Math.abs(amount(a))).slice(0, 7);
  return titled('pnl', `P&L, ${view.unit}`,
    el('p', {}, link(money(total.value), () => selectFigure(view, total), `P&L: ${money(total.value)}`),
      ` \u00B1 ${money(total.std_error)}: the change in value, plus cash received, less premiums paid.`),
    el('div', {class: 'row'}, waterfall(`P&L by cause, ${view.unit}`, pickable(view, view.tallies('cause')).sort(byCause), () => selectFigure(view, total)),
      el('figure', {}, el('figcaption', {}, 'Largest gains and losses'), table(movers, [['Trade', 'trade_id'], ['P&L', amount, money]], {onPick: openTrade, roving: true}))));
}

function vegaByExpiry(view) {
  // Names that are quoted on dates of their own would each bring their own columns.
  const length = distinct(view.tallies('vega_bucket').map(tally => tally.detail)).length > 14 ? 'yyyy-mm'.length : undefined;
  const cells = [...groupBy(view.tallies('vega_bucket'), tally => JSON.stringify([tally.name, tally.detail.slice(0, length)])).values()].map(same => {
    const figure = {...same[0], detail: same[0].detail.slice(0, length)};
    return {row: figure.name, column: figure.detail || 'undated', value: sum(same, tally => tally.value), pick: () => selectFigure(view, figure)};
  });
  const vegas = new Map(view.tallies('vega').map(tally => [tally.name, tally]));
  const size = name => Math.abs(vegas.get(name)?.value ?? 0);
  return cells.length ? [el('h3', {}, `Vega by expiry, ${view.unit}`),
    heatMap('Name', distinct(cells.map(cell => cell.row)).sort((a, b) => size(b) - size(a)), distinct(cells.map(cell => cell.column)).sort(), cells,
      [figureColumn(view, 'Total', name => vegas.get(name))])] : null;
}

function exposures(view) {
  const byName = groupBy(['delta', 'gamma', 'vega', 'rho'].flatMap(view.tallies), tally => tally.name);
  if (!byName.size) return null;
  const largest = kind => pickable(view, view.tallies(kind)).sort((a, b) => Math.abs(b.value) - Math.abs(a.value)).slice(0, 20);
  const of = kind => ([, own]) => own.find(tally => tally.table === kind);
  const pairs = view.tallies('fx_delta');
  return titled('risk', `Risk by name, ${view.unit}`,
    el('p', {}, 'Delta is the value of the shares that the book moves like. Gamma is its change for a move of 1%, vega is for one volatility point, and rho for a basis point.'),
    el('div', {class: 'row'}, amounts(`Delta, ${view.unit}`, largest('delta')), amounts(`Gamma, ${view.unit}`, largest('gamma'))),
    table([...byName], [['Name', 0], figureColumn(view, 'Delta', of('delta')), figureColumn(view, 'Gamma', of('gamma')),
      ['Its std error', name => of('gamma')(name)?.std_error, money], figureColumn(view, 'Vega', of('vega')), figureColumn(view, 'Rho', of('rho'))],
    {id: 'names', pageSize: 10, roving: true}),
    pairs.length ? [el('h3', {}, `Delta by currency pair, ${view.unit}`),
      el('p', {}, 'A rise of 1% in the pair gains a hundredth of this, through the trades that it converts and those that are written on it.'),
      table(pairs, [['Pair', 'name'], figureColumn(view, 'Delta', tally => tally)])] : null,
    vegaByExpiry(view));
}

const liveTrades = view => prices.filter(row => belongs(row, view) && (row.status === 'ok' || row.status === 'failed')).length;

function tailMeasures(view, tail, changes) {
  const at = loss => changes.find(change => change.value === -loss);
  const measures = [['VaR at 99%', tail.value_at_risk], ['VaR at 97.5%', tail.value_at_risk975], ['Expected shortfall at 97.5%', tail.shortfall],
    ['Worst loss', tail.worst_loss]].filter(([, loss]) => loss !== null);
  return el('dl', {}, measures.map(([name, loss]) => el('div', {}, el('dt', {}, name),
    el('dd', {}, at(loss) ? link(money(loss), () => selectFigure(view, at(loss)), `${name}: ${money(loss)}`) : money(loss)))));
}

function scenarios(view) {
  const tail = data.tails.find(one => one.currency === view.currency && one.method === view.method);
  if (!tail) return null;
  const [changes, live] = [view.tallies('scenario'), liveTrades(view)];
  return titled('scenarios', `Scenarios, ${view.unit}`, el('p', {}, `Over ${counted(tail.scenarios, 'scenario')}, each of which counts once.`),
    tailMeasures(view, tail, changes),
    el('div', {class: 'row'}, histogram('Number of scenarios', `change in value, ${view.unit}`, changes.map(change => change.value)),
      el('figure', {}, table(changes, [['Scenario', 'name'], ['Change in value', 'value', money], ['Std error', 'std_error', money],
        ['Trades left out', change => live - change.rows, whole]],
      {id: 'scenarios', pageSize: 7, order: '+Change in value', onPick: change => selectFigure(view, change), style: change => live > change.rows ? 'bad' : ''}))));
}

function ladder(view) {
  const {spots, vols, names} = data.ladder;
  const signed = shift => `${shift > 0 ? '+' : ''}${digits(6)(100 * shift)}`;
  const [rows, heads] = [vols.map(vol => `${signed(vol)} points`), spots.map(spot => `${signed(spot)}%`)];
  const cells = pickable(view, view.tallies('ladder')).map(tally => {
    const [vol, spot] = [Math.floor(names.indexOf(tally.name) / spots.length), names.indexOf(tally.name) % spots.length];
    return {...tally, row: rows[vol], column: heads[spot], vol, x: 100 * spots[spot]};
  }).sort((a, b) => a.vol - b.vol || a.x - b.x);
  if (!cells.length) return null;
  const short = liveTrades(view) - Math.min(...cells.map(cell => cell.rows));
  return titled('ladder', `Ladder, ${view.unit}`,
    el('p', {class: short ? 'bad' : null}, `The change in value when every spot and every volatility moves.${short ? ` A cell leaves out up to ${counted(short, 'trade')}.` : ''}`),
    el('div', {class: 'row'}, chart(`Change in value, ${view.unit}`, 'move of the spots, %',
      seriesBy(cells, cell => `volatility ${cell.row}`, 'line', cell => ({x: cell.x, y: cell.value, title: cell.column})), {baseline: 0})),
    heatMap('Volatility', rows, heads, cells));
}

function cash(view) {
  const months = pickable(view, view.tallies('cash'));
  return months.length ? titled('cash', `Expected cash, ${view.unit}`, el('div', {class: 'row'}, amounts(`By month, ${view.unit}`, months))) : null;
}

function showViews(afterwards) {
  if (!views.length) return;
  const panel = el('div');
  main.append(el('div', {class: 'controls'}, chooser('view', 'Figures of', views.map(view => [view.key, view.title]))), panel);
  state.watch(['view'], () => {
    refill(panel, [profitAndLoss, exposures, scenarios, ladder, cash].map(part => part(viewOf(state.get('view')))));
    afterwards();
  });
}
