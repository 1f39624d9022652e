// Its objects inherit no names, so `constructor` is an ordinary key. Those of Object.create(null)
// do the same, but engines keep them as slow dictionaries.
function Bare(): void {}
Bare.prototype = Object.create(null)

export const createRecord = <Value>(): Record<string, Value> =>
  new (Bare as unknown as new () => Record<string, Value>)()
