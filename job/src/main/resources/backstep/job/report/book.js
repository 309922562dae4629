// The page of a price run.
const navigation = el('nav', {'aria-label': 'Sections'});

function showNavigation() {
  refill(navigation, [...main.querySelectorAll('section')].map(one => sectionLink(one.id, one.firstChild.textContent.split(',')[0])));
}

// Each answer leads to the first of its sections that the page has. A morning's run leads with its P&L.
function showHeadlines(panel) {
  const sections = [['attention'], ['groups'], ['pnl'], ['coming', 'cash'], ['exposure']];
  const cards = data.headlines.answers.map((answer, index) => {
    const id = sections[index].find(one => document.getElementById(one));
    return el('div', {class: answer.alarming ? 'card alarming' : 'card'},
      el('strong', {}, id ? sectionLink(id, answer.question) : answer.question), answer.lines.map(line => el('p', {}, line)));
  });
  refill(panel, (explains ? [2, 0, 1, 3, 4] : data.sets.length ? [4, 0, 1, 3] : [0, 1, 2, 3, 4]).map(index => cards[index] ?? null));
}

const some = items => items.slice(0, 8).join(', ') + (items.length > 8 ? ` and ${whole(items.length - 8)} more` : '');

function showAttention() {
  const pickColumn = ['Trades', 'trades', null, {pick: entry => entry.pick()}];
  const entries = [
    ...data.failures.map((failure, index) => ({kind: 'failure', trades: some(failure.trades), cause: failure.cause, pick: () => select({failure: index}),
      places: some(failure.places)})),
    ...data.agreement.filter(pair => pair.disagree).map(pair => ({kind: 'disagreement', trades: pair.trade_id, pick: () => openTrade(byTrade.get(pair.trade_id)[0]),
      cause: `${pair.first} and ${pair.second} differ by ${digits(3)(pair.difference)}, which is ${digits(2)(pair.errors)} standard errors`})),
    ...data.sets.filter(set => set.status === 'failed').map(set => ({kind: 'failed set', trades: set.name, cause: set.message, pick: () => selectSets([set])})),
    ...run.warnings.map(cause => ({kind: 'warning', cause}))];
  const notes = [...groupBy(prices.filter(row => row.status !== 'failed' && row.message), row => row.message)]
    .map(([cause, rows]) => ({trades: some(distinct(rows.map(row => row.trade_id))), cause, pick: () => select({note: rows[0].item})}));
  section('attention', 'Failures and warnings',
    entries.length ? table(entries, [['Kind', 'kind'], pickColumn, ['File and line', 'places'], ['Cause', 'cause']],
      {id: 'attention', pageSize: 8, style: entry => entry.kind === 'warning' ? '' : 'bad'}) : el('p', {}, 'None.'),
    notes.length ? el('details', {id: 'notes'}, el('summary', {}, `${counted(notes.length, 'note')} on trades that did not fail`),
      table(notes, [pickColumn, ['Note', 'cause']], {pageSize: 8})) : null);
}

heading(`Backstep: book as of ${run.as_of}`, `${whole(run.counts.trades)} trades by ${run.options.method.replaceAll(',', ', ')}. `
  + `Rows: ${whole(run.counts.ok)} ok, ${whole(run.counts.expired)} expired, ${whole(run.counts.failed)} failed. `
  + `Model ${run.settings['model.volatility']}, tolerance ${run.settings.tolerance} bp, seed ${run.settings.seed}, ${whole(run.timings.total)} s.`);
main.append(navigation);
const headlines = main.appendChild(el('div', {id: 'headlines'}));
showViews(showNavigation);
showExposure();
showGroups();
showComing();
showAttention();
showTrades();
showAgreement();
showSurfaces();
showParameters();
showNavigation();
showHeadlines(headlines);
provenance(run);
