export const REQUESTS = 4096

/** A seeded generator of integers below a limit. */
export function seededRandom(seed = 1) {
  let state = seed
  return (limit) => {
    state = (state * 48271) % 2147483647
    return state % limit
  }
}

const randomValue = (random) => `x${random(2e9).toString(36)}`

/** As real URLs have them. A value that starts like a static segment makes a tree try that first. */
export const namedValue = (random, name) => `${name}-${random(1000)}`

export const lastParam = (pattern) => pattern.match(/(?<=\/[:*])\w+/g)?.at(-1)

export const answers = (request, id, param = '') => ({
  request,
  id,
  param,
  accepts: (response) => response?.status === 200,
})

/** Requests for random routes of the table, each with its own param values. */
export function casesFor(
  routes,
  toRequest = plainRequest,
  { count = REQUESTS, valueFor = randomValue } = {},
) {
  const random = seededRandom()
  return Array.from({ length: count }, () => {
    const id = random(routes.length)
    const [method, pattern] = routes[id]
    let param = ''
    const path = pattern.replace(/(?<=\/)([:*])(\w+)/g, (_, kind, name) => {
      param = `${kind === '*' ? 'some/dir/' : ''}${valueFor(random, name)}`
      return param
    })
    return answers(toRequest(method, path), id, param)
  })
}

const plainRequest = (method, path) => new Request(`https://api.example.com${path}`, { method })
