// What the reader has chosen. It lives in the address, so that a reload, a bookmark and the back button keep it.
const state = {
  listeners: [],
  get: name => new URLSearchParams(location.hash.slice(1)).get(name) ?? '',

  // A step is one that the back button undoes.
  set(changes, {step = false} = {}) {
    const values = new URLSearchParams(location.hash.slice(1));
    for (const [name, value] of Object.entries(changes)) {
      if (value === '') values.delete(name);
      else values.set(name, value);
    }
    history[step ? 'pushState' : 'replaceState'](null, '', `#${values}`);
    return state.notify();
  },

  // Runs now, and again whenever one of the names has changed.
  watch(names, draw) {
    const read = () => JSON.stringify(names.map(state.get));
    state.listeners.push({read, draw, seen: read()});
    return draw();
  },

  notify: () => Promise.all(state.listeners.filter(listener => listener.seen !== listener.read()).map(listener => {
    listener.seen = listener.read();
    return listener.draw();
  })),
};
addEventListener('popstate', state.notify);

function goTo(id) {
  const target = document.getElementById(id);
  target?.focus({preventScroll: true});
  target?.scrollIntoView();
}

const sectionLink = (id, text) => el('a', {href: `#${id}`, click: event => { event.preventDefault(); goTo(id); }}, text);

// Options are [value, text]. The first stands for any value that is not among them.
function chooser(name, label, options) {
  const select = el('select', {change: () => state.set({[name]: select.value})}, options.map(([value, text]) => el('option', {value}, text)));
  state.watch([name], () => { select.selectedIndex = Math.max(0, options.findIndex(([value]) => value === state.get(name))); });
  return el('label', {}, label, select);
}
