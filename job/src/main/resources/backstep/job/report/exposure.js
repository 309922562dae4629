// Counterparties by CVA, and each netting set's profiles.
const selectSets = (sets, adjustment = 'cva') => select({sets: sets.map(set => data.sets.indexOf(set)), adjustment});
const adjustmentOf = name => known(set => set[name]?.value);

function behindSets(sets, adjustment) {
  const shares = sets.flatMap(set => set.shares);
  const parts = new Map(shares.map(share => [prices[share.item], share[adjustment]]));
  const names = some(sets.map(set => set.name));
  const rows = [...parts.keys()].sort((a, b) => Math.abs(parts.get(b)) - Math.abs(parts.get(a)));
  return adjustmentOf(adjustment)(sets) === null ? {title: names, rows}
    : {title: `${adjustment.toUpperCase()} of ${names}`, unit: reporting, total: adjustmentOf(adjustment)(sets), parts, rows};
}

function profiles(set) {
  const line = (name, column, sign = 1) => ({name, kind: 'line', points: set.profile.map(point =>
    ({x: point[0], y: sign * point[column], error: column === 1 ? 2 * point[4] : 0, title: `${digits(3)(point[0])} years`}))});
  const drawn = chart(`Exposure of ${set.name}, ${reporting}`, 'years', [line('PFE at 95%', 3), line('EPE', 1), line('ENE, below zero', 2, -1)], {baseline: 0, wide: true});
  return [drawn && el('div', {class: 'opens', click: () => selectSets([set])}, drawn), el('p', {class: set.status}, set.message),
    el('p', {}, link(`Show its ${counted(set.shares.length, 'trade')}`, () => selectSets([set])))];
}

function showExposure() {
  if (!data.sets.length) return;
  const parties = [...groupBy(data.sets, set => set.counterparty || '(none)')].sort(([, a], [, b]) => adjustmentOf('cva')(b) - adjustmentOf('cva')(a));
  const column = (name, setsOf, nameOf) =>
    [name.toUpperCase(), row => adjustmentOf(name)(setsOf(row)), money, {pick: row => selectSets(setsOf(row), name), name: nameOf}];
  const adjustments = (setsOf, nameOf) => [column('cva', setsOf, nameOf), column('dva', setsOf, nameOf)];
  const panel = el('div', {id: 'profiles'});
  state.watch(['set'], () => refill(panel, profiles(data.sets.find(set => set.name === state.get('set')) ?? data.sets[0])));
  section('exposure', `Exposure, ${reporting}`,
    el('p', {}, 'EPE and ENE are discounted, and PFE is not. Pick a set for its profiles, or an adjustment for each trade\u2019s share of it.'),
    el('div', {class: 'row'},
      amounts(`CVA by counterparty, ${reporting}`, parties.slice(0, 20).map(([name, sets]) => ({name, value: adjustmentOf('cva')(sets) ?? 0, colour: TOTAL, pick: () => selectSets(sets)}))),
      el('figure', {}, table(parties, [['Counterparty', 0], ['Sets', ([, sets]) => sets.length, whole], ...adjustments(([, sets]) => sets, ([name]) => name)],
        {id: 'parties', pageSize: 7, roving: true}))),
    table(data.sets, [['Netting set', 'name'], ['Counterparty', 'counterparty'], ['Status', 'status'], ['Value', 'value', money], ...adjustments(set => [set], set => set.name),
      ['CVA\u2019s std error', set => set.cva?.error, money], ['Peak PFE', 'peak_pfe', money], ['Effective EPE', 'eepe', money]],
    {id: 'sets', pageSize: 10, roving: true, style: set => set.status, onPick: set => state.set({set: set.name})}),
    panel);
}
