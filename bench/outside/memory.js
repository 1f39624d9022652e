import { root } from '../../scripts/tools.js'
import { output } from '../runtimes.js'

/** The bytes that stay allocated for what `build` returns. It runs in Node, which can collect on demand. */
function retained(imports, input, build) {
  // The input is made in a function, whose leftovers would otherwise be freed during the count.
  const script = `${imports}
    globalThis.input = (() => ${input})()
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers)
    const before = used()
    globalThis.kept = ${build}
    console.log(used() - before)`
  return Number(output(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]))
}

export const routeMemory = (routes, count) =>
  retained(
    `import { build, grown } from '${root}bench/inside/scale.js'`,
    `grown(${JSON.stringify(routes)}, ${count})`,
    'build(input)',
  )

export const fileMemory = (ending, count) =>
  retained(
    "import { redirectsFile } from 'preroute/redirects-file'",
    `Array.from({ length: ${count} }, (_, i) => '/docs/old/' + i + '${ending} /docs/new/' + i).join('\\n')`,
    "redirectsFile(input, { dialect: 'cloudflare' })",
  )
