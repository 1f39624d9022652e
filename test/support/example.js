import { readFileSync } from 'node:fs'
import { root } from '../../scripts/tools.js'
import { freePort, startProcess } from './servers.js'

const { scripts } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'))

/** Runs a `dev` script on a free port. Its build is left out, since other tests read the package. */
export async function startExample(runtime) {
  const port = await freePort()
  const script = scripts[runtime === 'workerd' ? 'dev' : `dev:${runtime}`].replace(
    'npm run build && ',
    '',
  )
  const flags = runtime === 'workerd' ? ` --port ${port} --inspector-port ${await freePort()}` : ''
  return startProcess('sh', ['-c', script + flags], port, {
    env: { PATH: `${root}node_modules/.bin:${process.env.PATH}` },
  })
}
