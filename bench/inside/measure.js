const ROUNDS = 11
// workerd's clock moves in whole milliseconds, so a sample has to be long.
const SAMPLE_MS = 100

/** What the last handler saw. Each contender writes it, and the loop checks it. */
export const seen = { id: -1, param: '', route: undefined }

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** Sends every case once and checks each answer. `exact` also compares the text. */
async function pass({ name, fetch, cases }, exact) {
  for (let i = 0; i < cases.length; i++) {
    const expected = cases[i]
    seen.id = -1
    seen.param = ''
    let response = fetch(expected.request)
    if (response instanceof Promise) response = await response
    const right =
      seen.id === expected.id &&
      seen.route === expected.route &&
      seen.param.length === expected.param.length &&
      (!exact || (seen.param === expected.param && expected.accepts(response)))
    if (!right) throw new Error(`${name} answered ${expected.request.url} wrongly`)
  }
}

/** Nanoseconds per call. A call may have a `prepare`, whose time does not count. */
async function sample(call) {
  let calls = 0
  let elapsed = 0
  for (let start = performance.now(); elapsed < SAMPLE_MS; calls++) {
    if (call.prepare) {
      call.prepare()
      start = performance.now() - elapsed
    }
    await call()
    elapsed = performance.now() - start
  }
  return (elapsed * 1e6) / calls
}

/** The median nanoseconds of each call, taken in turns after one round to warm up. */
export async function compareCalls(calls, rounds = ROUNDS) {
  const names = Object.keys(calls)
  const samples = names.map(() => [])
  for (let round = 0; round <= rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      // The order rotates, so that nobody always pays for the same neighbour's garbage.
      const index = (round + turn) % names.length
      samples[index].push(await sample(calls[names[index]]))
    }
  }
  return Object.fromEntries(names.map((name, i) => [name, Math.round(median(samples[i].slice(1)))]))
}

/** The median nanoseconds per request of each contender. */
export async function compare(contenders) {
  for (const contender of contenders) await pass(contender, true)
  const perPass = await compareCalls(
    Object.fromEntries(contenders.map((it) => [it.name, () => pass(it, false)])),
  )
  for (const contender of contenders) await pass(contender, true)
  return Object.fromEntries(
    contenders.map(({ name, cases }) => [name, Math.round(perPass[name] / cases.length)]),
  )
}
