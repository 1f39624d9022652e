// A small API through its middleware.
import { checkAnswer, initFor, KINDS } from '../apps/api.js'
import * as bare from '../apps/bare.js'
import * as hono from '../apps/hono.js'
import * as preroute from '../apps/preroute.js'
import { REQUESTS } from './cases.js'
import { compareCalls } from './measure.js'

const APPS = { preroute, Hono: hono, bare }

// What their servers pass. Without it, `bodyLimit` would not believe a Content-Length.
const ENV = { Deno: { completed: Promise.resolve() }, Bun: { upgrade() {} } }[
  navigator.userAgent.split('/')[0]
]

const requestFor = (wanted) => new Request(`https://api.example.com${wanted.path}`, initFor(wanted))

function callFor(name, { fetch }, cases) {
  let requests
  async function call() {
    for (let i = 0; i < requests.length; i++) {
      let response = fetch(requests[i], ENV)
      if (response instanceof Promise) response = await response
      if (response.status !== cases[i].status)
        throw new Error(`${name} answered ${cases[i].path} wrongly`)
    }
  }
  // A body can be read once, so those Requests are built anew, outside the time.
  call.prepare = () => {
    if (!requests || cases[0].body) requests = cases.map(requestFor)
  }
  return call
}

export const prepare =
  ({ kind }) =>
  async () => {
    const cases = Array.from({ length: REQUESTS }, (_, i) => KINDS[kind](i))
    for (const [name, { fetch }] of Object.entries(APPS)) {
      for (const wanted of cases)
        await checkAnswer(name, wanted, await fetch(requestFor(wanted), ENV))
    }
    const calls = Object.entries(APPS).map(([name, app]) => [name, callFor(name, app, cases)])
    const perCall = await compareCalls(Object.fromEntries(calls))
    return Object.fromEntries(
      Object.entries(perCall).map(([name, it]) => [name, Math.round(it / REQUESTS)]),
    )
  }
