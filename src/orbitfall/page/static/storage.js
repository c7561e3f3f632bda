// What survives a reload. A browser may refuse to store, and the page then works without.

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

/** Return what this tab has stored. A tab that has stored nothing gets what any tab last shared. */
export const recall = (key) => attempt(() => JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key)));

export function keep(key, value, { isShared = false } = {}) {
  attempt(() => sessionStorage.setItem(key, JSON.stringify(value)));
  if (isShared) attempt(() => localStorage.setItem(key, JSON.stringify(value)));
}
