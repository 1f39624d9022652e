// Writes dist/: the bundles, the type declarations, the JSON Schema and the libraries' licences.
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { writeBundles } from './bundle.js'
import { libraries } from './entries.js'
import { root, TSC } from './tools.js'

const COMMAND_LIBRARIES = [
  'domelementtype',
  'domhandler',
  'domutils',
  'entities',
  'fflate',
  'htmlparser2',
  'ignore',
  'jsonc-parser',
  'read-excel-file',
  'sax',
  'saxen',
  'srvx',
]

process.chdir(root)
rmSync('dist', { recursive: true, force: true })
writeBundles()
writeDeclarations()
copyLicences()
cpSync('src/cli/site/schema.json', 'dist/preroute.schema.json')

function writeDeclarations() {
  const tsc = [TSC[7], '--noEmit', 'false', '--emitDeclarationOnly']
  execFileSync(process.execPath, [...tsc, '--outDir', 'dist/types'], { stdio: 'inherit' })
  rmSync('dist/types/cli', { recursive: true })

  // Declarations keep the sources' .ts specifiers, which not every consumer's setup can follow.
  for (const name of readdirSync('dist/types', { recursive: true })) {
    if (!name.endsWith('.d.ts')) continue
    const file = `dist/types/${name}`
    const code = readFileSync(file, 'utf8')
    writeFileSync(file, code.replace(/(?<=['"]\.[\w./-]+)\.ts(?=['"])/g, '.js'))
  }
}

/** Each library is bundled into the import path that needs it, so users do not install it. */
function copyLicences() {
  for (const library of [...libraries, ...COMMAND_LIBRARIES]) {
    const names = readdirSync(`node_modules/${library}`)
    const licence = names.find((name) => /^licen[sc]e/i.test(name))
    cpSync(
      `node_modules/${library}/${licence}`,
      `dist/${library.replace(/^@(.*)\//, '$1-')}.LICENSE`,
    )
  }
}
